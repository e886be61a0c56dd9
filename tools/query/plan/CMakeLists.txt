ingot_library(USES format/image tools/query/run)
