ingot_library(COLD USES loader/mapping/r2rml)
