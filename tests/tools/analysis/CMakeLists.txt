ingot_tests(USES tests/support/loader tools/analysis tools/analysis/structure
  tools/analysis/summary)
ingot_python_tests()
