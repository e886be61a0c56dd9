ingot_library(HOT USES format/stream format/syntax tools/export/stores/common)
