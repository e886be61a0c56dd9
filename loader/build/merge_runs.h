#pragma once

// The fourth phase: the runs of an index become a table of the image.

#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// Merges `runs` without duplicates, releases them, and adds the table `name` to `manifest`. The
// last column's low bits are a Status. With pso come the counts table and the manifest's totals.
void MergeIndex(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Manifest& manifest);

}  // namespace ingot
