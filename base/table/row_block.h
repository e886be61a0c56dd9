#pragma once

// Encodes sorted rows as bit-packed deltas, column by column (docs/format.md, "Row blocks").

#include <string_view>

#include "base/table/rows.h"

namespace ingot {

inline constexpr size_t kRowsPerBlock = 1024;
// The size of the output buffer for EncodeRowBlock, which slightly exceeds the largest block.
inline constexpr size_t kMaxRowBlockBytes = kColumns * (kRowsPerBlock * 8 + 256);

// Returns the encoded size. Requires: `rows` are sorted, and there are 1 to kRowsPerBlock of them.
size_t EncodeRowBlock(RowSpan rows, char* to);

// Appends the `count` rows of `block` to `rows`. Throws DecodeError.
// Requires: eight bytes after `block` are readable, and `rows` can take kRowsPerBlock more rows.
void DecodeRowBlock(std::string_view block, uint64_t count, Rows& rows);

}  // namespace ingot
