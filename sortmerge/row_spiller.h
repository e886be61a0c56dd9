#pragma once

// Run generation for an external sort of rows.

#include <array>
#include <functional>
#include <vector>

#include "base/error.h"
#include "base/pages.h"
#include "base/table/row_table.h"
#include "sortmerge/packed_rows.h"

namespace ingot {

// Buffers rows, and writes them as a sorted run whenever the buffer is full. A subclass may sort
// them in a more compact encoding. Not thread-safe.
class RowSpiller {
 public:
  // Add throws this if the buffer is full and `new_file` is empty. The buffer is left unchanged.
  class FullError : public Error {
   public:
    FullError() : Error("the rows to be sorted do not fit in memory") {}
  };

  RowSpiller(NewFile new_file, uint64_t memory_bytes);
  // For a task of an external sort of about `all_rows` rows in all. Uses less than `memory_bytes`
  // where shorter runs are faster.
  static RowSpiller ForSort(NewFile new_file, uint64_t memory_bytes, uint64_t all_rows);
  virtual ~RowSpiller() = default;

  void Add(const Row& row) {
    if (size_ == capacity_) [[unlikely]]
      Spill();
    for (size_t c = 0; c < kColumns; ++c) columns_[c][size_] = row[c];
    ++size_;
  }

  // Returns the number of buffered rows.
  size_t size() const { return size_; }
  // Empties the buffer without writing a run: passes its rows to `visit` in sorted batches.
  // `visit` may modify a batch.
  void Drain(const std::function<void(Rows&)>& visit);
  // Spills the buffered rows, and returns all runs.
  [[nodiscard]] std::vector<Table> Finish() &&;

 protected:
  using Columns = std::array<uint64_t*, kColumns>;

  // The memory for one row in the buffer and in the sort.
  static constexpr size_t kBytesPerRow = 2 * sizeof(Row);

  RowSpiller(NewFile new_file, size_t capacity, bool huge_pages);

  // Encodes the buffered rows in place before they are sorted. Must preserve their order.
  virtual void Encode(const Columns& /*columns*/, size_t /*size*/) {}
  // Decodes each sorted batch in place, and may remove rows from it.
  virtual void Decode(Rows& /*batch*/) {}

 private:
  void Spill();

  NewFile new_file_;
  size_t capacity_;
  PageArray<uint64_t> values_;
  Columns columns_{};
  size_t size_ = 0;
  PackedRows packed_;
  Rows batch_{kRowsPerBlock};
  std::vector<Table> runs_;
};

}  // namespace ingot
