ingot_library(COLD USES format/syntax format/syntax/write tools/analysis/scan)
