#pragma once

#include "ingot/load.h"
#include "loader/parse/input.h"

namespace ingot {

// An input that reads `source` once. Requires: `source` outlives it.
Input InputOfSource(const StatementSource& source);

}  // namespace ingot
