ingot_tests(loader ingot_loader ingot_ranks)
