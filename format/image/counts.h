#pragma once

// Reads an image's counts table, which has the number of statements of each predicate and graph.

#include <cstdint>
#include <vector>

#include "format/image/image.h"

namespace ingot {

struct TermCount {
  Id id = 0;
  uint64_t statements = 0;
};

// Returns the `limit` predicates or graphs with the most explicit statements, in descending order.
std::vector<TermCount> MostFrequentTerms(const Image& image, TermPosition position, size_t limit);

}  // namespace ingot
