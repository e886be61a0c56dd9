#pragma once

// Computes and sorts the canonical forms of all components of one side.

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

}  // namespace ingot::diff
