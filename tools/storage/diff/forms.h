#pragma once

#include <string_view>

#include "tools/storage/diff/components.h"

namespace ingot::diff {

// A string of the table that SortForms makes. They sort by family, and then by spelling.
struct FormEntry {
  explicit FormEntry(std::string_view text);

  bool has_family() const { return family.find_first_not_of('0') != std::string_view::npos; }

  std::string_view form;  // The family and the spelling.
  std::string_view family;
  std::string_view spelling;
  uint32_t component = 0;
};

// The Form of each component of a side. One that takes more than `max_shared_bytes`, or a worker's
// share, gets all the memory to itself. Throws Error if that is too little.
Table SortForms(Workspace& workspace, const std::string& name, const Side& side,
                const Components& components, uint64_t max_shared_bytes);

}  // namespace ingot::diff
