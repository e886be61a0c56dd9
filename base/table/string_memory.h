#pragma once

// The memory estimate that all stages use when they rewrite a table of strings.

#include "base/table/string_table.h"

namespace ingot {

// Returns the memory that a task requires to read the strings of `table`, transform them and write
// them as a run. The same amount is enough to merge that run with others of no larger strings.
inline uint64_t BytesToRewriteStrings(const Table& table) {
  // Besides the cursor, the transformation has two copies of the largest string and the writer one.
  return 5 * kMiB + StringCursor::PeakBytes(table) + 3 * table.largest_block;
}

}  // namespace ingot
