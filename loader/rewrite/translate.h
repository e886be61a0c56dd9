#pragma once

// Carries indexes over to the ids of another dictionary.

#include <string>
#include <vector>

#include "loader/build/merge_terms.h"
#include "loader/rewrite/id_map.h"
#include "runtime/workspace.h"

namespace ingot {

// An IdChange::read for old ids that count the terms of `count` runs of a merge, from `first` on.
// Requires: `ids` outlives it.
std::function<void(const IdChange::Take&)> ReadIdsOfRuns(Job& job, const TermIds& ids,
                                                         uint64_t first, uint64_t count);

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
