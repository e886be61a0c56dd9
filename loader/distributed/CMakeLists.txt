ingot_library(USES format/stream format/syntax format/syntax/turtle loader/parse runtime)
