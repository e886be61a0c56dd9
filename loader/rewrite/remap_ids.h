#pragma once

// Rewrites indexes so that they use the ids of another dictionary.

#include <string>
#include <vector>

#include "loader/build/merge_terms.h"
#include "loader/rewrite/id_map.h"
#include "runtime/workspace.h"

namespace ingot {

// Returns an IdRemapping::for_each_pair for `count` runs of a term merge, starting at run `first`.
// The old ids number the terms of those runs consecutively from 1.
// Requires: `ids` outlives the result.
std::function<void(const IdRemapping::Visitor&)> IdPairsOfRuns(Job& job, const TermIds& ids,
                                                               uint64_t first, uint64_t count);

// Returns the sorted runs of each of `indexes` with the new ids. If the remapping preserves the
// order, each index gives one run, which may be the input table itself. Other input tables are
// released if they are temporary files of `workspace`. `name` prefixes the stage names.
//
// The IdMap takes at most `map_bytes`, or half of the memory if that is zero. If it cannot cover
// all ids, the indexes are rewritten in several passes, one for each range of ids.
std::vector<std::vector<Table>> RemapIndexes(Workspace& workspace, const std::string& name,
                                             const std::vector<Table>& indexes,
                                             const IdRemapping& remapping, uint64_t map_bytes = 0);

}  // namespace ingot
