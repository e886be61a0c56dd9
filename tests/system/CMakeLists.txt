# These run the program itself, so a sanitizer's memory would fail them.
if(NOT INGOT_SANITIZE)
  add_test(NAME system COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_program.py)
  add_test(NAME manual COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_manual.py)
  add_test(NAME soak COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/soak --kills 50)
  set_tests_properties(system manual soak PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
  add_test(NAME term_memory COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_term_memory.py)
  set_tests_properties(term_memory PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endif()

foreach(name graphdb interface released_images)
  add_test(NAME ${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endforeach()
