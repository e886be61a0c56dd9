ingot_tests(USES tests/support/syntax)
