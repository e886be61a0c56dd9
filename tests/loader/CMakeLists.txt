ingot_tests(SLOW Recovery.*
  USES tests/support/loader)
