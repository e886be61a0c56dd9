ingot_library(HOT USES base/table PACKAGES libxxhash libhwy-contrib libhwy)
