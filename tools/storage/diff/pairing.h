#pragma once

#include <array>
#include <vector>

#include "base/job.h"
#include "base/table/table.h"

namespace ingot::diff {

// The components that have no isomorphic partner on the other side.
struct Unpaired {
  std::array<std::vector<bool>, 2> components;  // For each side, by name.
  uint64_t given_up = 0;                        // Those of the first side that may have one.
};

// `forms` are from SortForms, and `nodes` the numbers of blank nodes. Throws Interrupted.
Unpaired PairComponents(Job& job, const std::array<Table, 2>& forms,
                        const std::array<uint32_t, 2>& nodes, uint64_t search_steps);

}  // namespace ingot::diff
