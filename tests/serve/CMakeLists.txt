foreach(name protocol http lifetime slow_clients)
  add_test(NAME serve_${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(serve_${name} PROPERTIES TIMEOUT 300
    ENVIRONMENT "INGOT=$<TARGET_FILE:ingot>;INGOT_SANITIZED=$<BOOL:${INGOT_SANITIZE}>")
endforeach()
