#pragma once

// The location and cause of damage in an image, as a value that a scan can collect.

#include <cstdint>
#include <string>

namespace ingot {

struct ImageDamage {
  std::string path;
  uint64_t offset = 0;
  std::string cause;
};

}  // namespace ingot
