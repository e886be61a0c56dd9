ingot_library(USES format/image tools/query/common PACKAGES re2 nettle icu-uc)
