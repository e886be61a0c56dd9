ingot_tests(USES runtime/ops)
