ingot_library(HOT USES base/table format/rdf)
