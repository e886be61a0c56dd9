#pragma once

// Filters that are applied to the output of a sort or merge. Each call takes at most
// 2 * kRowsPerBlock sorted rows, and its result is valid until the next call. Not thread-safe.

#include <optional>

#include "base/table/row_block.h"

namespace ingot {

// Retains only the first of the rows that are equal apart from their flags (see kRowFlagBits).
class DistinctRows {
 public:
  RowSpan Filter(RowSpan rows);

 private:
  std::optional<Row> last_;
  Rows distinct_{2 * kRowsPerBlock};
};

// Combines rows that differ only in their last column into one row, by summing that column.
class SummedRows {
 public:
  // A call with no rows ends the input, and returns the last sum.
  RowSpan Filter(RowSpan rows);

 private:
  std::optional<Row> pending_;
  Rows sums_{2 * kRowsPerBlock};
};

}  // namespace ingot
