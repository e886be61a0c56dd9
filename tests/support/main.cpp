#include <gtest/gtest.h>

#include "base/machine.h"

int main(int argc, char** argv) {
  // As Ingot's programs do. Without it, a test could not have more threads than there are cores.
  ingot::ConfigureProcess();
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
