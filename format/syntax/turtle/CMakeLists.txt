ingot_library(HOT USES format/syntax/common PACKAGES libhwy)
# Highway includes this file once for each instruction set.
set_source_files_properties(index_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
