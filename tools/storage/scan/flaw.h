#pragma once

#include <cstdint>
#include <string>

namespace ingot {

// Something in an image that is not as it should be.
struct Flaw {
  std::string path;
  uint64_t offset = 0;
  std::string cause;
};

}  // namespace ingot
