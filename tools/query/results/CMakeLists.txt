ingot_library(USES format/syntax/write tools/query/value)
