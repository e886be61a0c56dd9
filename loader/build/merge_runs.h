#pragma once

// Phase 4 of a load: an external merge turns the sorted runs of each index into an image table.

#include <string>
#include <vector>

#include "format/image/index_order.h"
#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// The statements of one index before they are merged. The runs may overlap and contain duplicates.
struct IndexRuns {
  const IndexOrder* order = nullptr;
  std::vector<Table> runs;  // Each is sorted in `order`.
};

// Merges `runs`, removes duplicates, and adds the result to `manifest` as the table `name`.
// Releases the runs. The low bits of each row's last column are a Status. Merging pso also adds the
// counts table and sets the manifest's totals.
void MergeIndex(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Manifest& manifest);

// Calls MergeIndex for each of `indexes`.
void MergeRuns(Workspace& workspace, std::vector<IndexRuns> indexes, Manifest& manifest);

}  // namespace ingot
