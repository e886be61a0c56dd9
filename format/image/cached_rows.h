#pragma once

// Random access to a table of sorted rows through a cache of decoded blocks, for readers that seek
// far more often than they scan. A seek that hits the cache is two binary searches, and no copy.

#include <memory>
#include <optional>
#include <vector>

#include "base/table/block_cursor.h"
#include "base/table/row_block.h"

namespace ingot {

// Galloping search: returns the first index in [from, end) for which `below` is false, or `end`.
template <class Below>
size_t Gallop(size_t from, size_t end, Below below) {
  size_t step = 1;
  for (; from + step <= end && below(from + step - 1); step *= 2) from += step;
  while ((step /= 2) > 0) {
    if (from + step <= end && below(from + step - 1)) from += step;
  }
  return from;
}

// Distinct sorted rows, from a table or in memory. Reads throw DamageError. Not thread-safe.
class CachedRows {
 public:
  class Cursor;

  // Caches about `memory_bytes` of `table`. Requires: `table` outlives this object.
  CachedRows(const TableReader& table, uint64_t memory_bytes);
  explicit CachedRows(Rows rows);

  uint64_t size() const { return size_; }

 private:
  struct Block {
    Rows rows;
    uint64_t start = 0;

    uint64_t end() const { return start + rows.size(); }
  };
  using BlockPointer = std::shared_ptr<Block>;

  // Returns the block that contains the row at `ordinal`, or null if there is no such row.
  BlockPointer At(uint64_t ordinal);
  // Returns the block that contains the first row not less than `row`, or null if there is none.
  BlockPointer Find(const Row& row);
  BlockPointer Read(uint64_t ordinal);

  std::optional<BlockCursor> file_;
  uint64_t size_;
  size_t max_blocks_ = 1;
  std::vector<BlockPointer> blocks_;  // The cache, sorted by ordinal.
  uint64_t reads_ = 0;
};

// A cursor is at the end until its first seek. Several cursors may use the same CachedRows, which
// must outlive them.
class CachedRows::Cursor {
 public:
  explicit Cursor(CachedRows& rows) : table_(&rows) {}

  // The remaining rows of the current block, valid until the cursor leaves it. Empty at the end.
  const RowSpan& rows() const { return remaining_; }
  bool AtEnd() const { return remaining_.empty(); }
  uint64_t ordinal() const { return block_ ? block_->end() - remaining_.size : table_->size(); }

  // Moves to the first row that is not less than `row`.
  void Seek(const Row& row);
  void SeekOrdinal(uint64_t ordinal);
  // Like Seek, but never moves back, and is fastest for a nearby row. Requires: !AtEnd().
  void SkipTo(const Row& row) {
    if (row <= remaining_[0]) return;
    if (remaining_.back() < row) return Seek(row);
    remaining_ =
        remaining_.From(Gallop(1, remaining_.size, [&](size_t i) { return remaining_[i] < row; }));
  }
  // Requires: `count` is at most rows().size.
  void Skip(size_t count) {
    if (count == remaining_.size) return SeekOrdinal(ordinal() + count);
    remaining_ = remaining_.From(count);
  }

 private:
  CachedRows* table_;
  BlockPointer block_;
  RowSpan remaining_;
};

}  // namespace ingot
