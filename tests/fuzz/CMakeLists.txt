# libFuzzer targets. The preset `asan` configures them, and the script `run` runs them.
if(NOT INGOT_FUZZ)
  return()
endif()

add_custom_target(fuzzers)

# ingot_fuzzer(NAME COVERS folders... [USES folders...])
# Builds NAME_fuzzer from NAME_fuzzer.cpp. Only the code in and below the folders that it COVERS
# guides the search.
function(ingot_fuzzer name)
  cmake_parse_arguments(ARG "" "" "COVERS;USES" ${ARGN})
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  add_dependencies(fuzzers ${name}_fuzzer)
  ingot_link(${name}_fuzzer PRIVATE USES ${ARG_COVERS} ${ARG_USES})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  foreach(folder IN LISTS ARG_COVERS)
    ingot_target_name(prefix ${folder})
    get_property(libraries GLOBAL PROPERTY INGOT_LIBRARIES)
    list(FILTER libraries INCLUDE REGEX "^${prefix}(_|$)")
    foreach(library IN LISTS libraries)
      target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
      target_link_options(${library} INTERFACE -fsanitize=fuzzer-no-link)
    endforeach()
  endforeach()
endfunction()

ingot_fuzzer(text COVERS format/syntax format/rdf USES tests/support/syntax)
ingot_fuzzer(syntax COVERS format/syntax format/rdf USES tests/support/syntax)
ingot_fuzzer(stream COVERS format/stream USES tests/support)
ingot_fuzzer(query COVERS tools/query format/rdf/xsd)
ingot_fuzzer(image COVERS base format/image tools/storage/scan)
