# Registers each test with CTest under its own name. A test has its folder as a label, and one of:
#   unit        a C++ test
#   unit-slow   a C++ test that `scripts/test fast` leaves out
#   program     a Python test, which usually runs the program `ingot`
find_package(GTest REQUIRED)
include(GoogleTest)

add_library(ingot_test_main OBJECT tests/support/main.cpp)
target_link_libraries(ingot_test_main PUBLIC GTest::gtest ingot_tests_support)
ingot_compile_as(ingot_test_main test)
add_custom_target(unit_tests)

# Sets `folder` to the current folder's path below tests/, and labels the folder's tests with it.
macro(ingot_label_folder)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  set_directory_properties(PROPERTIES LABELS ${folder})
endmacro()

# ingot_tests([USES folders...] [PACKAGES pkg-config names...] [SLOW GoogleTest patterns...])
# Builds the sources of the current folder as a test program: tests/base/table gives base_table_test.
function(ingot_tests)
  cmake_parse_arguments(ARG "" "" "SLOW;USES;PACKAGES" ${ARGN})
  ingot_label_folder()
  string(REPLACE "/" "_" target ${folder}_test)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${target} ${sources})
  add_dependencies(unit_tests ${target})
  target_link_libraries(${target} PRIVATE ingot_test_main)
  ingot_link(${target} PRIVATE USES ${ARG_USES} PACKAGES ${ARG_PACKAGES})
  ingot_compile_as(${target} test)

  set(options TEST_PREFIX ${folder}/ DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
  list(JOIN ARG_SLOW ":" slow)
  gtest_discover_tests(${target} ${options} TEST_FILTER "*-${slow}" PROPERTIES LABELS unit)
  if(slow)
    gtest_discover_tests(${target} ${options} TEST_FILTER ${slow} PROPERTIES LABELS unit-slow)
  endif()
endfunction()

# ingot_python_tests([WITHOUT_SANITIZERS modules...])
# Registers the tests in the current folder's test_*.py. WITHOUT_SANITIZERS names the modules that
# measure the program's memory, which a sanitizer inflates.
function(ingot_python_tests)
  cmake_parse_arguments(ARG "" "" "WITHOUT_SANITIZERS" ${ARGN})
  ingot_label_folder()
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
  list(TRANSFORM modules REPLACE "\\.py$" "")
  set(environment INGOT=${PROJECT_BINARY_DIR}/ingot)
  if(INGOT_SANITIZE)
    list(REMOVE_ITEM modules "" ${ARG_WITHOUT_SANITIZERS})
    list(APPEND environment INGOT_SANITIZED=1)
  endif()
  configure_file(${PROJECT_SOURCE_DIR}/cmake/PythonTests.cmake.in python_tests.cmake @ONLY)
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES
    ${CMAKE_CURRENT_BINARY_DIR}/python_tests.cmake)
endfunction()
