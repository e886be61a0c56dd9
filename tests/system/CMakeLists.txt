ingot_tests(USES loader/mapping tests/support/loader tools/storage/edit tools/storage/repair)
ingot_python_tests()
