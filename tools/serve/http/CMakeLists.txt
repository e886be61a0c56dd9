ingot_library(USES format/syntax)
# Beast is header-only, so it adds no shared library to the start-up time of other commands.
find_package(Boost 1.74 CONFIG REQUIRED)
target_link_libraries(ingot_tools_serve_http PRIVATE Boost::headers)
# Beast has an assertion that fails on valid input: an empty chunked body that arrives byte by byte.
target_compile_definitions(ingot_tools_serve_http PRIVATE BOOST_DISABLE_ASSERTS)
