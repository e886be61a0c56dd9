#pragma once

// Gives the terms of two images common ids. A term's joint id is the number of terms up to it in
// the one dictionary plus that in the other, so any stretch of terms can be numbered by itself.

#include <vector>

#include "tools/storage/diff/side.h"

namespace ingot::diff {

// For each side, rows (own id, joint id) for all its terms. None if the dictionaries are equal.
std::vector<Table> MapTerms(Workspace& workspace, const Sides& sides);

// The rows of `side.own` in joint ids. Takes one pass for each window of `map` that fits in memory.
Table Translate(Workspace& workspace, const std::string& name, const Side& side, const Table& map,
                uint64_t max_window_terms);

}  // namespace ingot::diff
