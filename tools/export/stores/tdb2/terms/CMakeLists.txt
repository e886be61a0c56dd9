ingot_library(HOT USES base format/rdf PACKAGES nettle)
