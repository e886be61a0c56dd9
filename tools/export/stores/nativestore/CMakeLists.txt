ingot_library(HOT USES tools/export/stores/common PACKAGES zlib)
