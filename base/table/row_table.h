#pragma once

// Writes and reads tables of sorted rows, such as indexes and their runs.

#include <memory>

#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"
#include "base/table/row_block.h"
#include "base/table/rows.h"

namespace ingot {

// Not thread-safe.
class RowWriter {
 public:
  explicit RowWriter(NewFile new_file);

  // Requires, for both functions: rows are added in sorted order.
  void Add(RowSpan rows);
  void AddRow(const Row& row) {
    pending_.Add(row);
    if (pending_.full()) EndBlock();
  }
  // Makes the next row start a new block.
  void EndBlock();
  [[nodiscard]] Table Finish() &&;

 private:
  void WriteBlock(RowSpan rows);

  BlockWriter blocks_;
  Rows pending_{kRowsPerBlock};
  std::unique_ptr<char[]> encoded_;
};

// Appends the current block of `blocks` to `rows`, like DecodeRowBlock. Throws DamageError.
void ReadRowBlock(BlockCursor& blocks, Rows& rows);

// Iterates over the rows of a table, decoding one block at a time. The cursor is at the end until
// the first seek. Throws DamageError. Not thread-safe.
class RowCursor {
 public:
  static constexpr size_t kMaxPeek = kRowsPerBlock / 2;

  explicit RowCursor(const TableReader& reader, size_t read_ahead = size_t{64} << 10)
      : reader_(&reader), blocks_(reader, read_ahead), end_(reader.items()) {}

  // Moves to the first row that is not below `row`. This is cheap within the buffered rows.
  void Seek(const Row& row);
  void SeekOrdinal(uint64_t ordinal);
  // Returns the number of rows before the cursor.
  uint64_t ordinal() const { return end_ - (buffered_.size - next_); }

  // Returns at least `min_rows` rows from the cursor on, unless the table ends first. They are
  // valid until the next Peek or seek. Requires: 0 < min_rows <= kMaxPeek.
  RowSpan Peek(size_t min_rows = 1) {
    while (buffered_.size - next_ < min_rows && end_ < reader_->items()) ReadBlock();
    return buffered_.From(next_);
  }
  // Requires: the last Peek returned at least `count` rows.
  void Skip(size_t count) { next_ += count; }

  // Returns the result of Peek, and moves past it. The result is empty at the end of the table.
  RowSpan Next() {
    const RowSpan rows = Peek();
    Skip(rows.size);
    return rows;
  }

 private:
  // Appends the block that starts at `end_` to the rows that have not been skipped.
  void ReadBlock();
  // Replaces the buffered rows with the current block of `blocks_`.
  void LoadCurrentBlock();

  const TableReader* reader_;
  BlockCursor blocks_;
  Rows rows_{kRowsPerBlock + kMaxPeek};
  std::shared_ptr<const Rows> cached_;
  RowSpan buffered_;          // A view of either `rows_` or `cached_`.
  size_t blocks_cached_ = 0;  // The number of blocks that this cursor has added to the cache.
  size_t next_ = 0;           // The cursor's index in `buffered_`.
  uint64_t end_;              // The ordinal after the last buffered row.
};

}  // namespace ingot
