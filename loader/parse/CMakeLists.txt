ingot_library(HOT USES format/image format/stream format/syntax loader/distributed runtime/ops)
