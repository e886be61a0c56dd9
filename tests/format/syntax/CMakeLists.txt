ingot_tests(syntax ingot_syntax)
target_sources(syntax_test PRIVATE ../text/reading.cpp)
