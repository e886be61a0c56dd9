ingot_library(HOT USES base)
