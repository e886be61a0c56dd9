ingot_library(USES format/syntax format/syntax/write tools/query/value)
