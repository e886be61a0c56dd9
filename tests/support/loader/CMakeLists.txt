ingot_library(USES loader tests/support tools/query tools/query/results)
