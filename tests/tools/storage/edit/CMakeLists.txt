ingot_tests(USES tests/support/loader tools/storage/edit)
