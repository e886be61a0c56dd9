#pragma once

// A k-way merge of row tables.

#include <span>
#include <vector>

#include "base/table/row_table.h"
#include "sortmerge/packed_rows.h"

namespace ingot {

// Merges tables of rows, and retains duplicates. Each step takes the rows up to a common bound from
// every table and sorts them together. With vector instructions this is faster than a tournament
// tree, and its cost hardly depends on the number of tables. Not thread-safe.
class RowMerger {
 public:
  // The memory used for each table, not counting the read-ahead.
  static constexpr size_t kBytesPerTable = size_t{112} << 10;

  // Starts at the first row that is not below `from`. Requires: `tables` outlive this.
  RowMerger(std::span<const TableReader> tables, const Row& from, size_t read_ahead);

  // Returns the next rows, which are valid until the next call, or no rows at the end.
  RowSpan Next();

 private:
  // Fills `batch_` with each cursor's rows up to the next bound, and moves the cursors past them.
  void TakeBatch();

  std::vector<RowCursor> cursors_;
  std::vector<RowSpan> batch_;
  PackedRows sorted_;
  size_t next_ = 0;
  Rows rows_{kRowsPerBlock};
};

}  // namespace ingot
