ingot_library(HOT)
