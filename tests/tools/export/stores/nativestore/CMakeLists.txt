ingot_tests(USES tests/support/loader tools/export SLOW "NativeStoreFaults.*")
