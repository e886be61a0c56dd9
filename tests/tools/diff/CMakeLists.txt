ingot_tests(diff ingot_diff)
