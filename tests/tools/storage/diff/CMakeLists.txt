ingot_tests(USES loader tools/storage/diff)
