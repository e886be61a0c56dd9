ingot_library(USES loader/infer)
