ingot_library(USES base/table)
target_compile_definitions(ingot_tests_support PRIVATE INGOT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
