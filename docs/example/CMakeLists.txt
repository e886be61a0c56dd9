cmake_minimum_required(VERSION 3.22)
project(Squares LANGUAGES CXX)

# Within Ingot's own build, or after FetchContent, the target exists already.
if(NOT TARGET Ingot::ingot)
  find_package(Ingot 1 REQUIRED)
endif()

add_executable(squares squares.cpp)
target_link_libraries(squares PRIVATE Ingot::ingot)
