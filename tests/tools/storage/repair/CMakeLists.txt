ingot_tests(USES loader tools/export tools/storage/repair)
