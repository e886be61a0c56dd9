ingot_library(HOT USES format/syntax/common tools/common)
