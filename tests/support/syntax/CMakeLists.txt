ingot_library(USES format/syntax)
