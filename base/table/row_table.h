#pragma once

// Tables of rows.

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

  // Requires: no row is below the one before it.
  void Add(RowSpan rows);
  // The next row starts a block.
  void EndBlock();
  [[nodiscard]] Table Finish() &&;

 private:
  void WriteBlock(RowSpan rows);

  BlockWriter blocks_;
  Rows pending_{kRowsPerBlock};
  std::unique_ptr<char[]> encoded_;
};

// Walks the rows of a table, a block at a time. Stands at the end until a seek. Throws DamageError.
// Not thread-safe.
class RowCursor {
 public:
  static constexpr size_t kMaxPeek = kRowsPerBlock / 2;

  explicit RowCursor(const TableReader& reader, size_t read_ahead = size_t{64} << 10)
      : reader_(&reader), blocks_(reader, read_ahead), end_(reader.items()) {}

  // To the first row that is not below `row`. Cheap among the rows that were last read.
  void Seek(const Row& row);
  void SeekOrdinal(uint64_t ordinal);
  // The number of rows before the cursor.
  uint64_t ordinal() const { return end_ - (held_.size - next_); }

  // The rows from the cursor on: `least` or more, unless the table ends first. Valid until the next
  // Peek or seek. Requires: 0 < least <= kMaxPeek.
  RowSpan Peek(size_t least = 1) {
    while (held_.size - next_ < least && end_ < reader_->items()) ReadBlock();
    return held_.From(next_);
  }
  // Requires: Peek showed that many.
  void Skip(size_t count) { next_ += count; }

  // Peeks, and skips all that it returns. Empty at the end.
  RowSpan Next() {
    const RowSpan rows = Peek();
    Skip(rows.size);
    return rows;
  }

 private:
  // Adds the block that starts at `end_` to the rows not yet skipped.
  void ReadBlock();
  // Adds the block that `blocks_` stands on.
  void Decode(Rows& rows);
  // Forgets the rows in hand, and goes on with the block that `blocks_` stands on.
  void Restart();

  const TableReader* reader_;
  BlockCursor blocks_;
  Rows rows_{kRowsPerBlock + kMaxPeek};
  std::shared_ptr<const Rows> cached_;
  RowSpan held_;     // All of `rows_`, or of `cached_`.
  size_t kept_ = 0;  // Blocks that this put into the cache.
  size_t next_ = 0;
  uint64_t end_;  // The ordinal after the last of `held_`.
};

}  // namespace ingot
