ingot_tests(USES loader tools/export)
