#pragma once

#include <array>

#include "base/pages.h"
#include "base/table/rows.h"
#include "sortmerge/sort_keys.h"

namespace ingot {

// The least and the greatest value of each column.
struct RowBounds {
  Row least{~uint64_t{0}, ~uint64_t{0}, ~uint64_t{0}, ~uint64_t{0}};
  Row greatest{};

  void Include(RowSpan rows);
};

// Sorts rows in memory, as the narrowest integers that hold them. Not thread-safe.
class PackedRows {
 public:
  // What each row within `bounds` takes: 8, 16 or 32.
  static size_t BytesPerRow(const RowBounds& bounds);

  // Forgets all rows, and makes room for `capacity` within `bounds`.
  void Reset(const RowBounds& bounds, size_t capacity);
  // Requires: they fit, and are within the bounds.
  void Add(RowSpan rows);
  void Sort();
  // Requires: they are sorted.
  void DropRepeats();

  size_t size() const { return size_; }
  // Replaces the content of `into` by as many rows as fit, from the one numbered `from`.
  void Read(size_t from, Rows& into) const;

  // Where each column lies in an integer.
  struct Layout {
    Row least{};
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
