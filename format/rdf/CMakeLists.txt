ingot_library(HOT USES format/rdf/xsd)
