ingot_library(HOT PACKAGES libxxhash)
