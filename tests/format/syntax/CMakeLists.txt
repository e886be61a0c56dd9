ingot_tests(SLOW MemoryEstimate.* Suites.*
  USES tests/support/syntax)
