ingot_tests(SLOW "*Fault*" "*Tamper*" USES tests/support/loader tools/compat/jena)
