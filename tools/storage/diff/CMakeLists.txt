ingot_library(USES format/syntax tools/common)
