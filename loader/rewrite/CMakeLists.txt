ingot_library(HOT USES loader/build)
