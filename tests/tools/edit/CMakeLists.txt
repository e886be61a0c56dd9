ingot_tests(edit ingot_edit)
target_sources(edit_test PRIVATE ${PROJECT_SOURCE_DIR}/tests/loader/loading.cpp)
