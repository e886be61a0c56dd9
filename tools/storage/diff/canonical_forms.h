#pragma once

// Sorts the components of each side by canonical form, and pairs those that are isomorphic.

#include <string_view>

#include "tools/storage/diff/component_index.h"

namespace ingot::diff {

// A parsed string of the table that SortForms returns. The strings sort by invariant, and then by
// serialization.
struct FormEntry {
  explicit FormEntry(std::string_view text);

  bool has_invariant() const { return invariant.find_first_not_of('0') != std::string_view::npos; }

  std::string_view form;  // The invariant followed by the serialization.
  std::string_view invariant;
  std::string_view serialization;
  uint32_t component = 0;
};

// Returns a table with a FormEntry for each component of `side`. A component that requires more
// than `max_shared_bytes`, or more than one worker's memory, is processed in a later stage that may
// use all memory for it. Throws Error if that is still too little.
Table SortForms(Workspace& workspace, const std::string& name, const Side& side,
                const ComponentIndex& components, uint64_t max_shared_bytes);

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
