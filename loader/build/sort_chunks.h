#pragma once

// The third phase: each chunk becomes one run of ids for each index.

#include <span>
#include <vector>

#include "loader/build/merge_terms.h"
#include "loader/parse/chunk.h"

namespace ingot {

// Returns the runs of each of `orders`, and releases the chunks. The terms of `chunks[i]` were
// run number `i` of the merge that gave `ids`.
std::vector<std::vector<Table>> SortChunks(Workspace& workspace, std::span<const Chunk> chunks,
                                           const TermIds& ids,
                                           std::span<const IndexOrder* const> orders);

}  // namespace ingot
