#pragma once

#include "base/table/string_table.h"

namespace ingot {

// What a task needs to read the strings of `table`, change them and write them as a run. It is also
// enough to merge that run with others whose strings are no larger.
inline uint64_t BytesToRewriteStrings(const Table& table) {
  // The largest string may be held by a cursor, twice as it is changed, and by a writer.
  return 5 * kMiB + StringCursor::PeakBytes(table) + 3 * table.largest_block;
}

}  // namespace ingot
