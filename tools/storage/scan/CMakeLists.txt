ingot_library(HOT USES tools/common)
