ingot_library(HOT USES format/syntax/binary format/syntax/xml)
