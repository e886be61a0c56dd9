ingot_library(COLD USES tools/analysis/structure)
