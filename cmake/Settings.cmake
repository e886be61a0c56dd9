# Compiler settings for everything in this tree.
if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# A project that includes this one may have no build type.
add_compile_options($<$<CONFIG:>:-O2>)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The static libraries also go into the shared one, which exports only what include/ingot marks.
# Programs get the same flags, because a precompiled header requires that.
add_compile_options(-fPIC -pthread)
add_link_options(-pthread)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Most of the compiler's time goes into the standard headers. So the sources of a folder are
# compiled as one, and the common headers are precompiled.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(INGOT_COMMON_HEADERS algorithm array atomic bit charconv chrono cmath condition_variable deque
  functional list map memory mutex numeric optional set span stdexcept string string_view tuple
  unordered_map vector fmt/core.h)
list(TRANSFORM INGOT_COMMON_HEADERS REPLACE "(.+)" "<\\1>")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these settings, ccache does not cache a source that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endif()

add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers)
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wthread-safety>)
# GCC 12 reports overlapping copies inside std::string's operator+ that cannot happen.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(CMAKE_UNITY_BUILD)
  # GCC treats an included source as a header, and warns of members whose type has internal linkage.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
# Clang's -Wconversion includes sign conversions, and GCC's does not for C++.
add_compile_options(-Wno-sign-conversion)
add_compile_definitions(_FILE_OFFSET_BITS=64)
if(INGOT_WERROR)
  add_compile_options(-Werror)
endif()
if(INGOT_SANITIZE)
  string(REGEX REPLACE "^ON$" "address,undefined" sanitizers ${INGOT_SANITIZE})
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=${sanitizers} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${sanitizers})
endif()
if(INGOT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()

find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
