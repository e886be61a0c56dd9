ingot_library(HOT USES loader/parse)
