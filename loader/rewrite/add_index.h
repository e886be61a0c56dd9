#pragma once

// Indexes that are made from tables that are already there, not from chunks.

#include <string>

#include "format/image/index_order.h"
#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// What all indexes follow from. The paths of their parts are whole, and they are not released.
struct IndexSource {
  Table dictionary;
  const IndexOrder* order = nullptr;
  Table rows;  // In that order.
};

// Makes the index `name`, any of index_names.h, and adds it to `manifest` as MergeIndex does.
void AddIndex(Workspace& workspace, const std::string& name, const IndexSource& source,
              Manifest& manifest);

// Makes those of `names` that `manifest` lacks. Requires: AddTable gave it its dictionary and pso.
void AddMissingIndexes(Workspace& workspace, const std::vector<std::string>& names,
                       Manifest& manifest);

}  // namespace ingot
