ingot_library(USES format/syntax/turtle loader/parse)
