ingot_tests(loader ingot_loader)
