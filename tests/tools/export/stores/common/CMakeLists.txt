ingot_tests(SLOW "*Fault*" "*Tamper*" USES tests/support/loader tools/export/stores/common)
