ingot_tests(SLOW "*Fault*" USES tests/support/loader tools/export)
