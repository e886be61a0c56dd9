#pragma once

// Matches each component of one side with an isomorphic component of the other.

#include <array>
#include <vector>

#include "base/job.h"
#include "base/table/table.h"

namespace ingot::diff {

// The components that have no isomorphic partner on the other side.
struct Unpaired {
  std::array<std::vector<bool>, 2> components;  // For each side, indexed by component id.
  uint64_t given_up = 0;  // The number on the first side whose search ran out of steps.
};

// `forms` are the results of SortForms, and `nodes` has the number of blank nodes on each side.
// Throws Interrupted.
Unpaired PairComponents(Job& job, const std::array<Table, 2>& forms,
                        const std::array<uint32_t, 2>& nodes, uint64_t search_steps);

}  // namespace ingot::diff
