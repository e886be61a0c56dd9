#pragma once

// Sorts rows in memory by packing each into one integer.

#include <array>

#include "base/pages.h"
#include "base/table/rows.h"
#include "sortmerge/sort_keys.h"

namespace ingot {

// The minimum and maximum of each column.
struct RowBounds {
  Row min{~uint64_t{0}, ~uint64_t{0}, ~uint64_t{0}, ~uint64_t{0}};
  Row max{};

  void Include(RowSpan rows);
};

// Stores rows as the narrowest integers that can represent them, and sorts those. Not thread-safe.
class PackedRows {
 public:
  // Returns the packed size of a row within `bounds`: 8, 16 or 32 bytes.
  static size_t BytesPerRow(const RowBounds& bounds);

  // Removes all rows, and allocates space for `capacity` rows within `bounds`.
  void Reset(const RowBounds& bounds, size_t capacity);
  // Requires: `rows` fit in the capacity and lie within the bounds.
  void Add(RowSpan rows);
  void Sort();
  // Requires: the rows are sorted.
  void RemoveDuplicates();

  size_t size() const { return size_; }
  // Replaces the contents of `into` with as many rows as fit, starting at index `from`.
  void Read(size_t from, Rows& into) const;

  // The position of each column within a packed integer.
  struct Layout {
    Row min{};
    std::array<unsigned, kColumns> bits{};
    std::array<unsigned, kColumns> shift{};
  };

 private:
  template <class Key>
  Key* keys() const {
    return reinterpret_cast<Key*>(pages_.data());
  }

  KeySorter sorter_;
  Layout layout_;
  size_t row_bytes_ = 0;
  Pages pages_;
  size_t size_ = 0;
};

}  // namespace ingot
