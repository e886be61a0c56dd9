ingot_library(USES loader loader/mapping/csv loader/mapping/r2rml loader/mapping/rm2
  loader/mapping/sql)
