#pragma once

#include "base/string_table.h"
#include "format/image/manifest.h"
#include "loader/work/workspace.h"

namespace ingot {

// Gives `manifest` the dictionary that a load of the statements in `pso` would make: without the
// terms of `dictionary` that they don't use, and without gaps between the scopes of blank nodes.
// Returns `pso` with the new ids. Either table is released if it is the workspace's and is not
// what is returned.
Table PruneTerms(Workspace& workspace, const Table& dictionary, const Table& pso,
                 const StringCoding& coding, Manifest& manifest);

}  // namespace ingot
