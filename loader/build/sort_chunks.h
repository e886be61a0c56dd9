#pragma once

// Phase 3 of a load: each chunk is sorted in memory and written as one run of ids for each index.

#include <span>
#include <vector>

#include "loader/build/merge_runs.h"
#include "loader/build/merge_terms.h"
#include "loader/parse/chunk.h"

namespace ingot {

// Returns the runs for each of `orders`, and releases the chunks.
// Requires: the terms of `chunks[i]` were run `i` of the merge that produced `ids`.
std::vector<IndexRuns> SortChunks(Workspace& workspace, std::span<const Chunk> chunks,
                                  const TermIds& ids, std::span<const IndexOrder* const> orders);

}  // namespace ingot
