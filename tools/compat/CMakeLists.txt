ingot_library(USES loader tools/common)
