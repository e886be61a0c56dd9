ingot_library(USES format/syntax/binary format/syntax/jsonld format/syntax/turtle
  format/syntax/write format/syntax/xml)
