ingot_library(USES tools/analysis/draw tools/analysis/structure)
