ingot_library(USES loader/parse PACKAGES sqlite3)

# Only libpq's header is needed here. The library is opened on first use (libpq.h).
pkg_check_modules(libpq REQUIRED QUIET libpq)
target_include_directories(ingot_loader_mapping_sql SYSTEM PRIVATE ${libpq_INCLUDE_DIRS})
target_link_libraries(ingot_loader_mapping_sql PRIVATE ${CMAKE_DL_LIBS})
