ingot_library(USES loader/mapping loader/mapping/r2rml loader/mapping/sql)
ingot_embed(BuiltInMapping ${PROJECT_SOURCE_DIR}/configs/rm2/mapping.ttl)
