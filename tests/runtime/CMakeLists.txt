ingot_tests(USES runtime/cluster tests/support/loader)
