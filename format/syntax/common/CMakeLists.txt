ingot_library(HOT USES base format/rdf)
