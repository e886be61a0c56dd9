ingot_tests(repair ingot_repair)
