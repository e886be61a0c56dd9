# libFuzzer targets. Configure with clang, -DINGOT_FUZZ=ON and -DINGOT_SANITIZE=ON.
if(NOT INGOT_FUZZ)
  return()
endif()

# ingot_fuzzer(NAME COVERS layers... [USES targets...] [SOURCES files...])
# Makes the program NAME_fuzzer from NAME_fuzzer.cpp. Only the layers it COVERS guide the search.
function(ingot_fuzzer name)
  cmake_parse_arguments(ARG "" "" "COVERS;USES;SOURCES" ${ARGN})
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp ${ARG_SOURCES})
  target_link_libraries(${name}_fuzzer PRIVATE ${ARG_COVERS} ${ARG_USES})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  foreach(layer IN LISTS ARG_COVERS)
    target_compile_options(${layer} PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${layer} INTERFACE -fsanitize=fuzzer-no-link)
  endforeach()
endfunction()

ingot_fuzzer(text COVERS ingot_syntax ingot_rdf SOURCES ../format/text/reading.cpp)
ingot_fuzzer(syntax COVERS ingot_syntax ingot_rdf
  SOURCES ../format/text/reading.cpp ../format/syntax/documents.cpp)
ingot_fuzzer(stream COVERS ingot_stream USES ingot_test_support)
ingot_fuzzer(query COVERS ingot_query)
ingot_fuzzer(image COVERS ingot_base ingot_image ingot_scan)
