ingot_tests()
