ingot_tests(USES loader/mapping tests/support/loader tools/storage/edit tools/storage/repair)
ingot_python_tests(WITHOUT_SANITIZERS test_manual test_parse_memory test_program test_term_memory)

if(NOT INGOT_SANITIZE)
  add_test(NAME system/soak COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/soak --kills 50)
  set_tests_properties(system/soak PROPERTIES LABELS program ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endif()
