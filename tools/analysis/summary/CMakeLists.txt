ingot_library(USES tools/analysis/draw tools/query/syntax)
