find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# The frame that every command uses. CLI11 and the JSON library stay behind its headers.
add_subdirectory(frame)

file(GLOB commands CONFIGURE_DEPENDS *.cpp)
list(FILTER commands EXCLUDE REGEX "/main\\.cpp$")
add_library(ingot_commands STATIC ${commands})
target_link_libraries(ingot_commands PUBLIC
  ingot_analysis
  ingot_api
  ingot_cli_frame
  ingot_edit
  ingot_diff
  ingot_export
  ingot_graphdb
  ingot_loader
  ingot_mapping
  ingot_repair
  ingot_scan
  ingot_query
  ingot_serve
)
set_source_files_properties(commands.cpp PROPERTIES
  COMPILE_DEFINITIONS INGOT_VERSION="${PROJECT_VERSION}")

add_executable(ingot main.cpp)
target_link_libraries(ingot PRIVATE ingot_commands)
