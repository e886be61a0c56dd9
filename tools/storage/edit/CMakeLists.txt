ingot_library(USES loader)
