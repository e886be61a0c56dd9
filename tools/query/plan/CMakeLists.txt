ingot_library(USES format/image tools/query tools/query/run tools/query/syntax)
