#pragma once

#include <cstdint>
#include <vector>

#include "format/image/image.h"

namespace ingot {

struct TermCount {
  Id id = 0;
  uint64_t statements = 0;
};

// The `limit` predicates or graphs with the most explicit statements, most first.
std::vector<TermCount> MostUsed(const Image& image, Place place, size_t limit);

}  // namespace ingot
