# libFuzzer targets, which the preset `fuzz` builds and the script `run` runs. Every clang build
# declares them, so that clang-tidy sees their sources.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()

add_custom_target(fuzzers)

# ingot_fuzzer(NAME folders...)
# Builds the program NAME_fuzzer from the source of that name, with the libraries of the folders.
function(ingot_fuzzer name)
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}_fuzzer.cpp)
  add_dependencies(fuzzers ${name}_fuzzer)
  ingot_link(${name}_fuzzer PRIVATE USES ${ARGN})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

ingot_fuzzer(image tools/storage/scan)
ingot_fuzzer(query tools/query)
ingot_fuzzer(stream format/stream tests/support)
ingot_fuzzer(syntax format/syntax tests/support/syntax)
ingot_fuzzer(text format/syntax tests/support/syntax)
