ingot_tests(stream ingot_stream PkgConfig::libarchive)
