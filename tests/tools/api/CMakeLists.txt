# Through the shared library, so what it fails to offer fails to link.
ingot_tests(api Ingot::ingot PkgConfig::tbb)
