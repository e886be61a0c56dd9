#pragma once

// Carries indexes over to the ids of another dictionary.

#include <string>
#include <vector>

#include "loader/rewrite/id_map.h"
#include "loader/work/workspace.h"

namespace ingot {

// Returns the runs of each of `indexes`, which are in any orders, with the new ids: one run each,
// perhaps the very table, if the change keeps the order. Those that are the workspace's pass to the
// runs or are released. `name` is as in Stage.
//
// The map takes at most `map_bytes`, or if that is zero, half of the memory. Where that does not
// hold all ids, the indexes are read once for each range of ids that it does hold.
std::vector<std::vector<Table>> TranslateIndexes(Workspace& workspace, const std::string& name,
                                                 const std::vector<Table>& indexes,
                                                 const IdChange& change, uint64_t map_bytes = 0);

}  // namespace ingot
