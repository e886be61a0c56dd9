ingot_library(USES loader/mapping/csv loader/mapping/rm2)
ingot_embed(BuiltInMapping ${PROJECT_SOURCE_DIR}/configs/rm2/mapping.ttl)
