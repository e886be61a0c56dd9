find_package(GTest REQUIRED)
add_library(ingot_test_main STATIC main.cpp)
target_link_libraries(ingot_test_main PUBLIC GTest::gtest PRIVATE ingot_base)
ingot_add_subfolders()
