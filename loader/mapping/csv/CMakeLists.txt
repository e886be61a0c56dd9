ingot_library(USES loader/mapping loader/mapping/sql)
