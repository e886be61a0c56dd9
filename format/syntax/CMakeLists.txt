ingot_layer(syntax HOT RECURSE USES ingot_rdf PACKAGES expat libhwy)
# Highway includes it once for each instruction set.
set_source_files_properties(turtle/mark_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Expat 2.9 deprecates its position functions, whose replacements older versions lack.
set_source_files_properties(xml/expat_parser.cpp PROPERTIES COMPILE_OPTIONS -Wno-deprecated-declarations)
