ingot_layer(mapping RECURSE USES ingot_loader ${CMAKE_DL_LIBS} PACKAGES sqlite3)
ingot_embed(ingot_mapping BuiltInMapping ${PROJECT_SOURCE_DIR}/configs/rm2/mapping.ttl)

# Only libpq's header: the library is opened when it is needed (sql/libpq.h).
pkg_check_modules(libpq REQUIRED QUIET libpq)
target_include_directories(ingot_mapping SYSTEM PRIVATE ${libpq_INCLUDE_DIRS})
