ingot_tests()
# Linking the shared library shows whether it exports all that the headers declare.
target_link_libraries(tools_api_test PRIVATE Ingot::ingot)
