#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr size_t kColumns = 4;

// Four numbers, compared from the first to the last. Unused ones are zero, which costs nothing.
using Row = std::array<uint64_t, kColumns>;

// In a table of distinct rows, this many low bits of the last column are flags and not part of the
// key. Of the rows that share a key, the one with the lowest flags is kept.
inline constexpr int kRowFlagBits = 2;

// A view of rows that are stored column by column, so that loops over them use vector instructions.
struct RowSpan {
  std::array<const uint64_t*, kColumns> column{};
  size_t size = 0;

  bool empty() const { return size == 0; }
  Row operator[](size_t i) const {
    return {column[0][i], column[1][i], column[2][i], column[3][i]};
  }
  Row back() const { return (*this)[size - 1]; }

  RowSpan First(size_t count) const { return {column, count}; }
  RowSpan From(size_t i) const {
    return {{column[0] + i, column[1] + i, column[2] + i, column[3] + i}, size - i};
  }

  // For sorted rows: how many are below `row`, and how many are not above it.
  size_t LowerBound(const Row& row) const;
  size_t UpperBound(const Row& row) const;
};

// Room for a fixed number of rows.
class Rows {
 public:
  explicit Rows(size_t capacity)
      : capacity_(capacity),
        values_(std::make_unique_for_overwrite<uint64_t[]>(kColumns * (capacity + kStagger))) {}

  size_t size() const { return size_; }
  size_t capacity() const { return capacity_; }
  bool full() const { return size_ == capacity_; }
  uint64_t* column(size_t c) const { return &values_[c * (capacity_ + kStagger)]; }
  RowSpan span() const { return {{column(0), column(1), column(2), column(3)}, size_}; }

  // These require that the rows fit.
  void Resize(size_t size) { size_ = size; }
  void Add(const Row& row) {
    const size_t at = size_++;
    for (size_t c = 0; c < kColumns; ++c) column(c)[at] = row[c];
  }
  // `rows` may lie further on in this.
  void Add(RowSpan rows);

 private:
  // Keeps the columns from competing for the same lines of the cache.
  static constexpr size_t kStagger = 24;

  size_t capacity_;
  size_t size_ = 0;
  std::unique_ptr<uint64_t[]> values_;
};

// Bytes that sort as the row does: each number as its length in bytes, then those, highest first.
std::string RowKey(const Row& row);
// Missing columns are zero. Throws DecodeError.
Row RowOfKey(std::string_view key);

}  // namespace ingot
