ingot_library(USES loader/mapping/r2rml)
