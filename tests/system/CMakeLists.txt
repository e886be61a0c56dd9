set(names graphdb interface released_images)
# These measure the program's memory, so a sanitizer's would fail them.
if(NOT INGOT_SANITIZE)
  list(APPEND names manual parse_memory term_memory)
  add_test(NAME system COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_program.py)
  add_test(NAME soak COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/soak --kills 50)
  set_tests_properties(system soak PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endif()

foreach(name IN LISTS names)
  add_test(NAME ${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endforeach()
