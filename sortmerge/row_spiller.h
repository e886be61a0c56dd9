#pragma once

#include <vector>

#include "base/pages.h"
#include "base/table/row_table.h"
#include "sortmerge/packed_rows.h"

namespace ingot {

// Turns rows in any order into sorted runs, within a fixed memory. Not thread-safe.
class RowSpiller {
 public:
  RowSpiller(NewFile new_file, uint64_t memory_bytes);

  void Add(const Row& row) {
    if (size_ == capacity_) Spill();
    for (size_t c = 0; c < kColumns; ++c) columns_[c][size_] = row[c];
    ++size_;
  }

  [[nodiscard]] std::vector<Table> Finish() &&;

 private:
  void Spill();

  NewFile new_file_;
  size_t capacity_;
  std::array<PageArray<uint64_t>, kColumns> columns_;
  size_t size_ = 0;
  PackedRows packed_;
  std::vector<Table> runs_;
};

}  // namespace ingot
