ingot_library(HOT USES base format/rdf format/syntax PACKAGES libhwy)
# Highway includes this file once for each instruction set.
set_source_files_properties(mark_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
