find_package(fmt REQUIRED)
ingot_layer(base HOT USES fmt::fmt PACKAGES tbb libzstd libxxhash)
