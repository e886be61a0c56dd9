ingot_tests(export ingot_export)
