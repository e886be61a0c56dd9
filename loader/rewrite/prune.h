#pragma once

#include "base/table/string_table.h"
#include "runtime/workspace.h"

namespace ingot {

struct Pruned {
  Table dictionary;
  Table pso;  // With its ids.
};

// Makes the dictionary that a load of the statements in `pso` would: without the terms of
// `dictionary` that they don't use, and without gaps between the scopes of blank nodes. Either
// table is released if it is the workspace's and is not what is returned. `name` is as in Stage.
Pruned PruneTerms(Workspace& workspace, const std::string& name, const Table& dictionary,
                  const Table& pso, const StringCoding& coding);

}  // namespace ingot
