ingot_library(USES format/syntax tools/query/value)
