ingot_layer(syntax HOT RECURSE USES ingot_rdf PACKAGES expat libhwy)
# Highway includes it once for each instruction set.
set_source_files_properties(turtle/mark_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
