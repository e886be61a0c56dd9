cmake_minimum_required(VERSION 3.22)
project(Ingot VERSION 1.0.0 LANGUAGES CXX)

option(INGOT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(INGOT_WERROR "Treat warnings as errors" OFF)
option(INGOT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(INGOT_FUZZ "Build the libFuzzer targets, with clang" OFF)

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Layers.cmake)

# Each layer may use only those before it; sortmerge and format don't know each other.
add_subdirectory(base)
add_subdirectory(sortmerge)
add_subdirectory(format)
add_subdirectory(loader)
add_subdirectory(tools)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(bench)
  add_subdirectory(docs/example)
  include(cmake/Package.cmake)
endif()

if(INGOT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

ingot_unite_folders(${PROJECT_SOURCE_DIR})
