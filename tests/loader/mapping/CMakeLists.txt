ingot_python_tests()
