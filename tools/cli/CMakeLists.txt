ingot_library(COLD USES loader/mapping tools/analysis/summary tools/api tools/cli/framework
  tools/compat/jena tools/export
  tools/serve tools/storage/diff tools/storage/edit tools/storage/repair)
set_source_files_properties(commands.cpp PROPERTIES
  COMPILE_DEFINITIONS INGOT_VERSION="${PROJECT_VERSION}")

add_executable(ingot main.cpp)
target_link_libraries(ingot PRIVATE ingot_tools_cli)
