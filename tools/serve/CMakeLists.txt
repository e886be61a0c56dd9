ingot_layer(serve RECURSE USES ingot_analysis ingot_query)
# Beast is header-only, so no command has another shared library to load.
find_package(Boost 1.74 CONFIG REQUIRED)
target_link_libraries(ingot_serve PRIVATE Boost::headers)
# Beast has an assertion that fails on valid input: an empty chunked body that arrives byte by byte.
target_compile_definitions(ingot_serve PRIVATE BOOST_DISABLE_ASSERTS)
file(GLOB page CONFIGURE_DEPENDS page/*)
ingot_embed(ingot_serve PageFile ${page})
