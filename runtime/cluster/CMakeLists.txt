ingot_library(USES runtime)
