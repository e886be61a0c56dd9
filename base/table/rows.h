#pragma once

// Rows of four integers, and column-oriented views and buffers of them.

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr size_t kColumns = 4;

// Rows compare lexicographically. Unused columns are zero, and take almost no space in a table.
using Row = std::array<uint64_t, kColumns>;

// In a table of distinct rows, this many low bits of the last column are flags and not part of the
// key. Among rows with the same key, the one with the lowest flags is retained.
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

  // These work like std::lower_bound and std::upper_bound. Requires: the rows are sorted.
  size_t LowerBound(const Row& row) const;
  size_t UpperBound(const Row& row) const;
};

// A column-oriented buffer with a fixed capacity.
class Rows {
 public:
  // This padding between columns keeps them from mapping to the same CPU cache sets.
  static constexpr size_t kColumnPadding = 24;

  explicit Rows(size_t capacity)
      : capacity_(capacity),
        values_(
            std::make_unique_for_overwrite<uint64_t[]>(kColumns * (capacity + kColumnPadding))) {}

  size_t size() const { return size_; }
  size_t capacity() const { return capacity_; }
  bool full() const { return size_ == capacity_; }
  uint64_t* column(size_t c) const { return &values_[c * (capacity_ + kColumnPadding)]; }
  RowSpan span() const { return {{column(0), column(1), column(2), column(3)}, size_}; }

  // Requires, for Resize and Add: the result does not exceed the capacity.
  void Resize(size_t size) { size_ = size; }
  void Add(const Row& row) {
    const size_t at = size_++;
    for (size_t c = 0; c < kColumns; ++c) column(c)[at] = row[c];
  }
  // `rows` may be a later part of this buffer.
  void Add(RowSpan rows);

 private:
  size_t capacity_;
  size_t size_ = 0;
  std::unique_ptr<uint64_t[]> values_;
};

// Encodes `row` as bytes that sort in the same order: each column is a length byte followed by its
// significant bytes, big-endian.
std::string RowKey(const Row& row);
// Decodes a RowKey. Missing columns are zero. Throws DecodeError.
Row RowOfKey(std::string_view key);

}  // namespace ingot
