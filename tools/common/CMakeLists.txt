ingot_library(HOT USES format/image runtime/ops)
