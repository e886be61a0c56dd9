ingot_library(USES loader/rewrite tools/storage/scan)
