#pragma once

#include <functional>
#include <vector>

#include "base/pages.h"
#include "base/table/row_block.h"
#include "loader/infer/facts.h"
#include "sortmerge/packed_rows.h"

namespace ingot::infer {

// Sorts facts within a fixed memory, and keeps the least tag of each. Unlike a RowSpiller it sorts
// on the ranks of their few keys, which mostly lets a row fit in 64 bits. Not thread-safe.
class FactSorter {
 public:
  // Thrown by Add where there are no files to spill to.
  struct Full {};

  FactSorter(NewFile new_file, uint64_t memory_bytes);

  void Add(const Row& fact) {
    if (size_ == capacity_) [[unlikely]]
      Spill();
    for (size_t c = 0; c < kColumns; ++c) columns_[c][size_] = fact[c];
    ++size_;
  }

  // Of the facts in memory.
  size_t size() const { return size_; }
  // Gives `take` those facts in order, some at a time, and forgets them. It may change the rows.
  void Drain(const std::function<void(Rows&)>& take);
  [[nodiscard]] std::vector<Table> Finish() &&;

 private:
  void Spill();
  // Replaces each key by its place in the result.
  std::vector<uint64_t> RankKeys();

  NewFile new_file_;
  size_t capacity_;
  PageArray<uint64_t> values_;
  std::array<uint64_t*, kColumns> columns_{};
  size_t size_ = 0;
  PackedRows packed_;
  Rows sorted_{kRowsPerBlock};
  std::vector<Table> runs_;
};

}  // namespace ingot::infer
