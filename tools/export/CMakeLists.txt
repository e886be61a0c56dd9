ingot_library(HOT USES tools/export/stores/hdt PACKAGES serd-0)
