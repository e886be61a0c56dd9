ingot_library(COLD USES runtime)
