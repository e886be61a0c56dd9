ingot_tests()
# Linking the shared library verifies that it exports everything that the headers declare.
target_link_libraries(tools_api_test PRIVATE Ingot::ingot)
