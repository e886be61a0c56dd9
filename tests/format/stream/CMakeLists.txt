ingot_tests(SLOW Compression.*
  USES format/stream PACKAGES libarchive)
