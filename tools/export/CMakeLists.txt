ingot_library(HOT USES tools/export/split tools/export/stores/hdt tools/export/stores/nativestore
  tools/export/stores/tdb2 PACKAGES serd-0)
