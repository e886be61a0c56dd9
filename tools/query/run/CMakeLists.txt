ingot_library(USES format/image runtime sortmerge tools/query/syntax)
