#pragma once

// A parallel scan of an image's statements, and an external sort of rows that are derived from
// them.

#include <functional>
#include <string>

#include "runtime/ops/parallel_scan.h"
#include "runtime/workspace.h"
#include "sortmerge/row_spiller.h"
#include "tools/common/selection.h"

namespace ingot {

// Returns a scan of the rows of `selection`. Its tasks should read them through `selection.table`.
ParallelScan ScanSelection(Workspace& workspace, const Selection& selection,
                           const std::string& name, const std::string& phase,
                           uint64_t shared_bytes = 0);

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
