ingot_tests(USES loader/parse)
