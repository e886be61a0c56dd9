#pragma once

// Filters between a sort or a merge and its writer. Each takes at most 2 * kRowsPerBlock sorted
// rows at a time, and returns rows that are valid until its next call. Not thread-safe.

#include <optional>

#include "base/table/row_block.h"

namespace ingot {

// Keeps the first of the index rows that hold the same statement, whatever their status.
class DistinctRows {
 public:
  RowSpan Filter(RowSpan rows);

 private:
  std::optional<Row> last_;
  Rows kept_{2 * kRowsPerBlock};
};

// Makes one row of those that differ only in their last column, with the sum of that.
class SummedRows {
 public:
  // With no rows, returns the last sum.
  RowSpan Filter(RowSpan rows);

 private:
  std::optional<Row> open_;
  Rows sums_{2 * kRowsPerBlock};
};

}  // namespace ingot
