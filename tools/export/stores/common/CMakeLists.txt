ingot_library(HOT USES format/rdf tools/common)
