ingot_tests(recovery ingot_edit ingot_mapping ingot_repair)
target_sources(recovery_test PRIVATE ${PROJECT_SOURCE_DIR}/tests/loader/loading.cpp)
