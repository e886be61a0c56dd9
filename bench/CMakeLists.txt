# The programs that bench/run needs. They are built by the target `bench`, and by no other.
pkg_check_modules(floor_libraries REQUIRED QUIET IMPORTED_TARGET libhwy-contrib libhwy libxxhash)
find_package(Threads REQUIRED)

add_custom_target(bench)
foreach(program campus floor query_time shapes yardstick)
  add_executable(bench_${program} EXCLUDE_FROM_ALL programs/${program}.cpp)
  set_target_properties(bench_${program} PROPERTIES
    OUTPUT_NAME ${program} RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(bench_${program} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(bench_${program} PRIVATE -O3)
  add_dependencies(bench bench_${program})
endforeach()

target_compile_options(bench_floor PRIVATE -march=native)
target_link_libraries(bench_floor PRIVATE PkgConfig::floor_libraries Threads::Threads)
target_link_libraries(bench_query_time PRIVATE ingot_tools_query)
