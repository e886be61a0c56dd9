ingot_layer(cli_frame USES ingot_base)
target_link_libraries(ingot_cli_frame PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# These are mostly templates that run once, and compile much faster like this.
set_source_files_properties(command.cpp json.cpp PROPERTIES COMPILE_OPTIONS -O1)
