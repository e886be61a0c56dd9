ingot_tests(SLOW TextSuites.* TextLimits.*
  USES tests/support/syntax PACKAGES libhwy serd-0)
