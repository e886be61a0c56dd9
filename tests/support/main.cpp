#include <gtest/gtest.h>

#include "base/machine.h"

int main(int argc, char** argv) {
  // The tests run with the same process settings as Ingot's programs.
  ingot::ConfigureProcess();
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
