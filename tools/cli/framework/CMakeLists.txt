ingot_library(COLD USES base)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
target_link_libraries(ingot_tools_cli_framework PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
