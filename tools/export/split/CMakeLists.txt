ingot_library(HOT USES format/stream tools/common)
