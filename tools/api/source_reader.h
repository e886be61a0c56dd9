#pragma once

// Lets the loader read statements from a callback instead of a file.

#include "ingot/load.h"
#include "loader/parse/input.h"

namespace ingot {

// Returns an input that reads `source` once. Requires: `source` outlives the input.
Input MakeSourceInput(const StatementSource& source);

}  // namespace ingot
