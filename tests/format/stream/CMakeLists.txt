ingot_tests(USES format/stream PACKAGES libarchive)
