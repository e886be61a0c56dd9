# ingot_layer(NAME [HOT] [RECURSE] [USES targets...] [PACKAGES pkg-config names...])
# Makes the library ingot_NAME from the sources in the current folder. HOT marks a layer that
# every statement passes through, where the extra compile time of -O3 pays. RECURSE takes the
# sources of the folders below too.
function(ingot_layer name)
  cmake_parse_arguments(ARG "HOT;RECURSE" "" "USES;PACKAGES" ${ARGN})
  if(ARG_RECURSE)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  else()
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(ingot_${name} STATIC ${sources})
  target_include_directories(ingot_${name} PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(ingot_${name} PUBLIC ${ARG_USES})
  foreach(package IN LISTS ARG_PACKAGES)
    pkg_check_modules(${package} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${package})
    target_link_libraries(ingot_${name} PRIVATE PkgConfig::${package})
  endforeach()
  if(ARG_HOT AND NOT INGOT_SANITIZE)
    target_compile_options(ingot_${name} PRIVATE $<$<CONFIG:Release>:-O3>)
  endif()
endfunction()

# ingot_tests(NAME targets...)
# Makes the program NAME_test from the sources in the current folder.
function(ingot_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE ${ARGN} ingot_test_support ingot_test_main)
  # Test code is not where the time goes, and compiles three times as fast like this.
  target_compile_options(${name}_test PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name}_test)
endfunction()

# ingot_embed(TARGET FUNCTION files...)
# Builds text files into TARGET. It gains this function, which one of its headers declares, and which
# gives the text of a file by its name without folders, or an empty view for another name:
#   namespace ingot { std::string_view FUNCTION(std::string_view name); }
function(ingot_embed target function)
  set(files)
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    list(APPEND files ${file})
  endforeach()
  set(script ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  add_custom_command(OUTPUT ${source} DEPENDS ${files} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${files}" -DOUTPUT=${source} -P ${script})
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# Under CMAKE_UNITY_BUILD, the sources that a target has in one folder are compiled as one. Most of a
# compiler's time goes into the standard headers, so that takes a third as long. The names in
# their unnamed namespaces must differ. Call this last: it covers every target below `directory`.
function(ingot_unite_folders directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${directory} NORMALIZE)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} DIRECTORY ${directory} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endforeach()
  get_directory_property(below DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(folder IN LISTS below)
    ingot_unite_folders(${folder})
  endforeach()
endfunction()

# Adds every folder below the current one that has a CMakeLists.txt.
function(ingot_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
