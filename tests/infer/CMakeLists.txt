add_test(NAME infer COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_inference.py)
set_tests_properties(infer PROPERTIES
  ENVIRONMENT "INGOT=$<TARGET_FILE:ingot>;INGOT_SANITIZE=${INGOT_SANITIZE}")
