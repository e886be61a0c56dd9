ingot_tests(query ingot_query ingot_loader)
