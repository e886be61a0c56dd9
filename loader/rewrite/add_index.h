#pragma once

// Builds indexes from the existing tables of an image, instead of from parsed chunks.

#include <string>

#include "format/image/index_order.h"
#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// The tables from which any index can be built. Their parts have full paths, and are not released.
struct IndexSource {
  Table dictionary;
  const IndexOrder* order = nullptr;
  Table rows;  // All statements, sorted in `order`.
};

// Builds the index `name`, one of AllIndexes, and adds it to `manifest` through MergeIndex.
void AddIndex(Workspace& workspace, const std::string& name, const IndexSource& source,
              Manifest& manifest);

// Builds the indexes among `names` that `manifest` lacks.
// Requires: its dictionary and pso were added by AddTable in this workspace.
void AddMissingIndexes(Workspace& workspace, const std::vector<std::string>& names,
                       Manifest& manifest);

}  // namespace ingot
