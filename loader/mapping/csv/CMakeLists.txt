ingot_library(USES loader/mapping/sql)
