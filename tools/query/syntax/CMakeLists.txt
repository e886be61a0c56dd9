ingot_library(USES format/syntax tools/query tools/query/value)
