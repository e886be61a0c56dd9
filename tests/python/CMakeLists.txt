# Checks against other implementations. Each skips where its Python package is missing.
add_test(NAME hdt COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_hdt.py $<TARGET_FILE:ingot>)
set_tests_properties(hdt PROPERTIES SKIP_RETURN_CODE 77)
