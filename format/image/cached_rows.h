#pragma once

// Sorted rows for those who seek far more often than they read on: a seek among the blocks that
// are kept is two binary searches, and copies nothing.

#include <memory>
#include <optional>
#include <vector>

#include "base/table/block_cursor.h"
#include "base/table/row_block.h"

namespace ingot {

// The first index from `from` on, and before `end`, for which `below` fails; or else `end`.
template <class Below>
size_t Gallop(size_t from, size_t end, Below below) {
  size_t step = 1;
  for (; from + step <= end && below(from + step - 1); step *= 2) from += step;
  while ((step /= 2) > 0) {
    if (from + step <= end && below(from + step - 1)) from += step;
  }
  return from;
}

// Distinct rows, of a table or in memory. Throws DamageError. Not thread-safe.
class CachedRows {
 public:
  class Cursor;

  // Keeps about `memory_bytes` of it. Requires: `table` outlives this.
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

  // The block with that row, or with the first that is not below `row`. Null if there is none.
  BlockPointer At(uint64_t ordinal);
  BlockPointer Find(const Row& row);
  BlockPointer Read(uint64_t ordinal);

  std::optional<BlockCursor> file_;
  uint64_t size_;
  size_t max_blocks_ = 1;
  std::vector<BlockPointer> blocks_;  // In their order.
  uint64_t reads_ = 0;
};

// Any number may walk the same rows, which must outlive them. Stands at the end until a seek.
class CachedRows::Cursor {
 public:
  explicit Cursor(CachedRows& rows) : all_(&rows) {}

  // The rest of the block in hand, valid until the cursor leaves it. Empty at the end.
  const RowSpan& rows() const { return rest_; }
  bool AtEnd() const { return rest_.empty(); }
  uint64_t ordinal() const { return block_ ? block_->end() - rest_.size : all_->size(); }

  // To the first row that is not below `row`.
  void Seek(const Row& row);
  void SeekOrdinal(uint64_t ordinal);
  // As Seek, but never back, and cheapest for a row that is near. Requires: !AtEnd().
  void SkipTo(const Row& row) {
    if (row <= rest_[0]) return;
    if (rest_.back() < row) return Seek(row);
    rest_ = rest_.From(Gallop(1, rest_.size, [&](size_t i) { return rest_[i] < row; }));
  }
  // Requires: `count` is at most rows().size.
  void Skip(size_t count) {
    if (count == rest_.size) return SeekOrdinal(ordinal() + count);
    rest_ = rest_.From(count);
  }

 private:
  CachedRows* all_;
  BlockPointer block_;
  RowSpan rest_;
};

}  // namespace ingot
