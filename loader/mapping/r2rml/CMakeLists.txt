ingot_library(USES format/syntax loader/mapping/sql)
