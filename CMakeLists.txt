cmake_minimum_required(VERSION 3.22)
project(Ingot VERSION 1.0.0 LANGUAGES CXX)

option(INGOT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(INGOT_WERROR "Treat warnings as errors" OFF)
set(INGOT_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")
option(INGOT_FUZZ "Instrument the code for libFuzzer, with clang" OFF)

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Targets.cmake)

foreach(folder base sortmerge runtime format loader tools)
  ingot_add_folders(${folder})
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(bench)
  add_subdirectory(docs/example)
  include(cmake/Package.cmake)
endif()

if(INGOT_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
  ingot_add_folders(tests)
endif()
