ingot_tests(USES tools/export/stores/tdb2/terms)
