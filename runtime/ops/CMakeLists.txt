ingot_library(HOT USES runtime sortmerge)
