ingot_library(HOT USES format/image format/stream format/syntax runtime/ops)
