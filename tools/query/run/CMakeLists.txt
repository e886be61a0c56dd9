ingot_library(USES format/image runtime sortmerge tools/query tools/query/syntax tools/query/value)
