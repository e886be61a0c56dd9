#pragma once

#include <functional>
#include <string>

#include "loader/work/workspace.h"
#include "tools/export/selection.h"

namespace ingot {

// Sorts, as stages called `name`, the rows that `make_row` gives for the selected statements, and
// drops duplicates. The table belongs to `workspace`.
Table SortSelection(Workspace& workspace, const std::string& name, const Selection& selection,
                    const std::function<Row(const IdStatement&)>& make_row);

// Merges runs of rows in the same way, and releases them.
Table MergeDistinct(Workspace& workspace, const std::string& name, std::vector<Table> runs);

}  // namespace ingot
