ingot_tests(USES tests/support/syntax PACKAGES libhwy serd-0)
