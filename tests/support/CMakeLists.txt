ingot_layer(test_support USES ingot_base)
target_compile_definitions(ingot_test_support PRIVATE INGOT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
