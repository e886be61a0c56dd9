find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# The frame that every command uses. CLI11 and the JSON library stay behind its headers.
add_subdirectory(frame)

file(GLOB commands CONFIGURE_DEPENDS *.cpp)
add_executable(ingot ${commands})
target_link_libraries(ingot PRIVATE
  ingot_cli_frame
  ingot_edit
  ingot_diff
  ingot_export
  ingot_graphdb
  ingot_loader
  ingot_repair
  ingot_scan
  ingot_query
)
target_compile_definitions(ingot PRIVATE INGOT_VERSION="${PROJECT_VERSION}")
