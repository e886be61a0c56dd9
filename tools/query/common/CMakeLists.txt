ingot_library(USES base)
