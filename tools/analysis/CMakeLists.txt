ingot_library(USES tools/analysis/structure)
