ingot_tests(analysis ingot_analysis)
target_sources(analysis_test PRIVATE ${PROJECT_SOURCE_DIR}/tests/tools/query/test_image.cpp)

foreach(name structure summary)
  add_test(NAME ${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT INGOT=$<TARGET_FILE:ingot>)
endforeach()
