ingot_tests(USES format/image tools/query/value)
