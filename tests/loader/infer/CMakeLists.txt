ingot_tests(USES tests/support/loader)
ingot_python_tests()
