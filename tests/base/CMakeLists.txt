ingot_tests(USES base)
