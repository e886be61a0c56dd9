ingot_library(USES format/image tools/query tools/query/syntax PACKAGES re2 nettle icu-uc)
