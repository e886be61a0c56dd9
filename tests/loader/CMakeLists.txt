ingot_tests(USES tests/support/loader)
