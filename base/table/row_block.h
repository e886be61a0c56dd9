#pragma once

// Sorted rows as bit-packed deltas, column by column (docs/format.md, "Row blocks").

#include <string_view>

#include "base/table/rows.h"

namespace ingot {

inline constexpr size_t kRowsPerBlock = 1024;
// What EncodeRowBlock may write to: a little more than any block takes.
inline constexpr size_t kMaxRowBlockBytes = kColumns * (kRowsPerBlock * 8 + 256);

// Returns the number of bytes. Requires: 1 to kRowsPerBlock rows, none below the one before it.
size_t EncodeRowBlock(RowSpan rows, char* to);

// Adds the `count` rows of `block` to `rows`. Throws DecodeError.
// Requires: the eight bytes after `block` may be read, and `rows` has room for kRowsPerBlock more.
void DecodeRowBlock(std::string_view block, uint64_t count, Rows& rows);

}  // namespace ingot
