cmake_minimum_required(VERSION 3.22)
project(Squares LANGUAGES CXX)

# The target already exists within Ingot's own build, and after FetchContent.
if(NOT TARGET Ingot::ingot)
  find_package(Ingot 1 REQUIRED)
endif()

add_executable(squares squares.cpp)
target_link_libraries(squares PRIVATE Ingot::ingot)
