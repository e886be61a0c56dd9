# Every folder with C++ sources is one target, named after its path: base/table is ingot_base_table.
# tests/system/test_layout.py checks the includes against the declared dependencies.

# Adds `folder` and the folders below it, wherever there is a CMakeLists.txt.
function(ingot_add_folders folder)
  file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${folder}/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH directory)
    add_subdirectory(${directory})
  endforeach()
endfunction()

# Sets `variable` to the name of the target of `folder`, or of the current folder.
function(ingot_target_name variable)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  if(ARGN)
    set(folder ${ARGN})
  endif()
  string(REPLACE "/" "_" name "ingot/${folder}")
  set(${variable} ${name} PARENT_SCOPE)
endfunction()

# ingot_link(TARGET PUBLIC|PRIVATE [USES folders...] [PACKAGES pkg-config names...])
function(ingot_link target visibility)
  cmake_parse_arguments(ARG "" "" "USES;PACKAGES" ${ARGN})
  foreach(folder IN LISTS ARG_USES)
    ingot_target_name(library ${folder})
    target_link_libraries(${target} ${visibility} ${library})
  endforeach()
  foreach(package IN LISTS ARG_PACKAGES)
    pkg_check_modules(${package} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${package})
    target_link_libraries(${target} PRIVATE PkgConfig::${package})
  endforeach()
endfunction()

add_custom_target(precompiled_headers)

# ingot_compile_as(TARGET normal|hot|test)
# Sets the optimization level, and uses the header that is precompiled at that level.
function(ingot_compile_as target kind)
  set(options)
  if(kind STREQUAL "test")
    set(options -O0)  # Tests spend their time in the product, and compile three times as fast.
  elseif(kind STREQUAL "hot" AND NOT INGOT_SANITIZE)
    set(options $<$<CONFIG:Release>:-O3>)
  else()
    set(kind normal)
  endif()
  target_compile_options(${target} PRIVATE ${options})
  if(NOT TARGET ingot_headers_${kind})
    set(empty ${PROJECT_BINARY_DIR}/empty.cpp)
    file(CONFIGURE OUTPUT ${empty} CONTENT "")
    add_library(ingot_headers_${kind} OBJECT EXCLUDE_FROM_ALL ${empty})
    add_dependencies(precompiled_headers ingot_headers_${kind})
    target_compile_options(ingot_headers_${kind} PRIVATE ${options})
    target_precompile_headers(ingot_headers_${kind} PRIVATE
      ${INGOT_COMMON_HEADERS} $<$<STREQUAL:${kind},test>:<gtest/gtest.h$<ANGLE-R>>)
  endif()
  target_precompile_headers(${target} REUSE_FROM ingot_headers_${kind})
endfunction()

# ingot_library([HOT] [USES folders...] [PACKAGES pkg-config names...])
# Builds the sources of the current folder, except main.cpp, as a static library. HOT is for code
# that every statement passes through, where -O3 is worth its compile time.
function(ingot_library)
  cmake_parse_arguments(ARG "HOT" "" "" ${ARGN})
  ingot_target_name(target)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${target} STATIC ${sources})
  set_property(GLOBAL APPEND PROPERTY INGOT_LIBRARIES ${target})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  ingot_link(${target} PUBLIC ${ARG_UNPARSED_ARGUMENTS})
  if(ARG_HOT)
    ingot_compile_as(${target} hot)
  else()
    ingot_compile_as(${target} normal)
  endif()
endfunction()

# ingot_embed(FUNCTION files...)
# Compiles text files into the current folder's library. One of its headers declares this function,
# which returns the text of the file with that base name, or an empty view for any other name:
#   namespace ingot { std::string_view FUNCTION(std::string_view name); }
function(ingot_embed function)
  ingot_target_name(target)
  set(files)
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    list(APPEND files ${file})
  endforeach()
  set(script ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded_${function}.cpp)
  add_custom_command(OUTPUT ${source} DEPENDS ${files} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${files}" -DOUTPUT=${source} -P ${script})
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
