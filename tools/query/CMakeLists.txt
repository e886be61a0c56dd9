ingot_library(USES format/image format/syntax tools/query/plan tools/query/results)
