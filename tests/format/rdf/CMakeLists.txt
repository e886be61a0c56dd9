ingot_tests(rdf ingot_rdf)
