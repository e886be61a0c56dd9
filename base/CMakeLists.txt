ingot_library(HOT PACKAGES libxxhash)
find_package(fmt REQUIRED)
target_link_libraries(ingot_base PUBLIC fmt::fmt)
