#pragma once

#include <functional>
#include <string>

#include "runtime/workspace.h"
#include "sortmerge/row_spiller.h"
#include "tools/common/selection.h"

namespace ingot {

// Adds any number of rows for one statement.
using RowMaker = std::function<void(const IdStatement&, Status, RowSpiller&)>;

// Sorts, as stages called `name`, the rows made of the selected statements, and drops duplicates.
// Each task gets its own maker from `new_maker`, and those that run at once hold `maker_bytes`.
// The table belongs to `workspace`.
Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowMaker()>& new_maker, uint64_t maker_bytes = 0);

// What the tasks of a stage made, as one list.
template <class T>
std::vector<T> Flatten(std::vector<std::vector<T>> lists) {
  std::vector<T> all;
  for (std::vector<T>& list : lists) std::ranges::move(list, std::back_inserter(all));
  return all;
}

}  // namespace ingot
