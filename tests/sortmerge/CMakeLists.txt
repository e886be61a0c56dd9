ingot_tests(USES sortmerge)
