ingot_library(USES tools/compat tools/query tools/query/run)

# The programs link the static library above, and other projects link this shared one.
add_library(ingot_library SHARED $<TARGET_OBJECTS:ingot_tools_api>)
add_library(Ingot::ingot ALIAS ingot_library)
target_link_libraries(ingot_library PRIVATE ingot_tools_api)
target_link_options(ingot_library PRIVATE LINKER:--as-needed)
target_compile_features(ingot_library PUBLIC cxx_std_20)
target_include_directories(ingot_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# A minor release may add members to the public structs, so each one has its own soname.
set_target_properties(ingot_library PROPERTIES
  OUTPUT_NAME ingot EXPORT_NAME ingot LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
