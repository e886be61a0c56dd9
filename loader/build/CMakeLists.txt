ingot_library(HOT USES loader/distributed loader/parse)
