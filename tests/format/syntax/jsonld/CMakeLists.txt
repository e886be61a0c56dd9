ingot_tests(SLOW JsonLd.AGraphStreams*
  USES tests/support/syntax)
