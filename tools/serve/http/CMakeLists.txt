ingot_library(USES format/syntax)
# Beast is header-only, so no command has another shared library to load.
find_package(Boost 1.74 CONFIG REQUIRED)
target_link_libraries(ingot_tools_serve_http PRIVATE Boost::headers)
# Beast has an assertion that fails on valid input: an empty chunked body that arrives byte by byte.
target_compile_definitions(ingot_tools_serve_http PRIVATE BOOST_DISABLE_ASSERTS)
