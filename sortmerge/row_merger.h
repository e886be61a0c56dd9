#pragma once

#include <span>
#include <vector>

#include "base/table/row_table.h"
#include "sortmerge/packed_rows.h"

namespace ingot {

// Merges tables of rows, keeping duplicates. It takes from every table the rows up to one bound
// and sorts those together: with vector instructions that beats a tree of comparisons, and costs
// nearly the same for any number of tables. Not thread-safe.
class RowMerger {
 public:
  // What it holds for each table, apart from the read-ahead.
  static constexpr size_t kBytesPerTable = size_t{112} << 10;

  // Starts at the first row that is not below `from`. Requires: `tables` outlive this.
  RowMerger(std::span<const TableReader> tables, const Row& from, size_t read_ahead);

  // The next rows, valid until the next call. Empty at the end.
  RowSpan Next();

 private:
  // Chooses the next rows of each cursor, and skips them.
  void TakeWindow();

  std::vector<RowCursor> cursors_;
  std::vector<RowSpan> window_;
  PackedRows sorted_;
  size_t next_ = 0;
  Rows rows_{kRowsPerBlock};
};

}  // namespace ingot
