ingot_library(HOT USES base PACKAGES libzstd)
