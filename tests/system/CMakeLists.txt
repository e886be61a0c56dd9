# These run the program itself, so a sanitizer's memory would fail them.
if(NOT INGOT_SANITIZE)
  add_test(NAME system COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_program.py)
  add_test(NAME soak COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/soak --kills 50)
  set_tests_properties(system soak PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endif()

add_test(NAME graphdb COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_graphdb.py)
set_tests_properties(graphdb PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
