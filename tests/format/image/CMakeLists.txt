ingot_tests(USES tools/storage/scan)
