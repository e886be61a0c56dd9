ingot_library(USES tools/common)
