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

// Writes the rows that are emitted for the selected statements as sorted runs. The stage is named
// after `name`, and the runs belong to `workspace`. Each task gets its own emitter from
// `new_emitter`. All concurrent emitters together may use `emitter_bytes`.
std::vector<Table> SpillSelections(Workspace& workspace, const std::string& name,
                                   const std::vector<Selection>& selections,
                                   const std::function<RowEmitter()>& new_emitter,
                                   uint64_t emitter_bytes = 0);

// Merges the runs of SpillSelections into one table, as MergeDistinct does.
Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowEmitter()>& new_emitter, uint64_t emitter_bytes = 0);

}  // namespace ingot
