#pragma once

// Gives the terms of two images common ids. A term's joint id is the number of terms up to and
// including it in the first dictionary, plus that number in the second. Any range of terms can
// therefore be numbered independently.

#include <vector>

#include "tools/storage/diff/side.h"

namespace ingot::diff {

// Returns a table of rows (original id, joint id) for each side, or no tables if the dictionaries
// are equal.
std::vector<Table> MapTerms(Workspace& workspace, const Sides& sides);

// Returns the rows of `side.original` in joint ids, and releases `map`. It makes one pass over the
// rows for each range of `map` that fits in memory.
Table TranslateToJointIds(Workspace& workspace, const std::string& name, const Side& side,
                          const Table& map, uint64_t max_map_range_terms);

}  // namespace ingot::diff
