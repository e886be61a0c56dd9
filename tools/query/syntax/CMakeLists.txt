ingot_library(COLD USES format/syntax tools/query/value)
