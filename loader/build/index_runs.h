#pragma once

// The value that the sort phase of a load passes to the merge phase.

#include <vector>

#include "base/table/table.h"
#include "format/image/index_order.h"

namespace ingot {

// The statements of one index before they are merged. The runs may overlap and contain duplicates.
struct IndexRuns {
  const IndexOrder* order = nullptr;
  std::vector<Table> runs;  // Each is sorted in `order`.
};

}  // namespace ingot
