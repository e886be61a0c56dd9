ingot_library(USES tools/analysis/output tools/query/syntax)
