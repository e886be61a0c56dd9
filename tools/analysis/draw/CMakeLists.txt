ingot_library(USES format/syntax/write tools/analysis/scan)
