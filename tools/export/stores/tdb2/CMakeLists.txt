ingot_library(HOT USES tools/export/stores/common tools/export/stores/tdb2/terms)
