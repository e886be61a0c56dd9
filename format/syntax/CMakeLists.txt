ingot_library(HOT USES format/syntax/binary format/syntax/jsonld format/syntax/write format/syntax/xml
  base format/rdf format/syntax/turtle)
