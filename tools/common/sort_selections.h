#pragma once

// An external sort of rows that are derived from an image's statements.

#include <functional>
#include <string>

#include "runtime/workspace.h"
#include "sortmerge/row_spiller.h"
#include "tools/common/selection.h"

namespace ingot {

// Adds zero or more rows to the spiller for one statement.
using RowEmitter = std::function<void(const IdStatement&, Status, RowSpiller&)>;

// Sorts the rows that are emitted for the selected statements, and removes duplicates. The stages
// are named after `name`, and the resulting table belongs to `workspace`. Each task gets its own
// emitter from `new_emitter`. All concurrent emitters together may use `emitter_bytes`.
Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowEmitter()>& new_emitter, uint64_t emitter_bytes = 0);

}  // namespace ingot
