ingot_tests(USES format/rdf)
