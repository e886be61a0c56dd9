#include "sortmerge/packed_rows.h"

#include <algorithm>
#include <bit>

#include "base/bytes.h"
#include "base/table/varying_bits.h"

namespace ingot {
namespace {

using Layout = PackedRows::Layout;

Layout MakeLayout(const RowBounds& bounds) {
  Layout layout{.min = bounds.min};
  unsigned shift = 0;
  for (size_t c = kColumns; c-- > 0;) {
    const uint64_t range = bounds.max[c] - std::min(bounds.min[c], bounds.max[c]);
    layout.bits[c] = 64 - static_cast<unsigned>(std::countl_zero(range));
    layout.shift[c] = shift;
    shift += layout.bits[c];
  }
  return layout;
}

template <class Key>
[[gnu::always_inline]] inline void PackAs(const Layout& layout, RowSpan rows,
                                          Key* __restrict keys) {
  std::fill_n(keys, rows.size, Key{0});
  for (size_t c = 0; c < kColumns; ++c) {
    if (layout.bits[c] == 0) continue;
    const uint64_t* __restrict const column = rows.column[c];
    const uint64_t min = layout.min[c];
    const unsigned shift = layout.shift[c];
    for (size_t i = 0; i < rows.size; ++i) keys[i] |= Key{column[i] - min} << shift;
  }
}

template <class Key>
[[gnu::always_inline]] inline void UnpackAs(const Layout& layout, const Key* __restrict keys,
                                            Rows& rows) {
  const size_t size = rows.size();
  for (size_t c = 0; c < kColumns; ++c) {
    uint64_t* __restrict const column = rows.column(c);
    const uint64_t min = layout.min[c];
    if (layout.bits[c] == 0) {
      std::fill_n(column, size, min);
      continue;
    }
    const unsigned shift = layout.shift[c];
    const uint64_t mask = ~uint64_t{0} >> (64 - layout.bits[c]);
    for (size_t i = 0; i < size; ++i) {
      column[i] = (static_cast<uint64_t>(keys[i] >> shift) & mask) + min;
    }
  }
}

INGOT_KERNEL void Pack64(const Layout& layout, RowSpan rows, uint64_t* keys) {
  PackAs(layout, rows, keys);
}
INGOT_KERNEL void Pack128(const Layout& layout, RowSpan rows, Uint128* keys) {
  PackAs(layout, rows, keys);
}
INGOT_KERNEL void Unpack64(const Layout& layout, const uint64_t* keys, Rows& rows) {
  UnpackAs(layout, keys, rows);
}
INGOT_KERNEL void Unpack128(const Layout& layout, const Uint128* keys, Rows& rows) {
  UnpackAs(layout, keys, rows);
}

INGOT_KERNEL void ExtendBounds(const uint64_t* column, size_t size, uint64_t& min, uint64_t& max) {
  const uint64_t varying = VaryingBits(column, size);
  uint64_t low = std::min(min, column[0]);
  uint64_t high = std::max(max, column[0]);
  for (size_t i = varying == 0 ? size : 0; i < size; ++i) {
    low = std::min(low, column[i]);
    high = std::max(high, column[i]);
  }
  min = low;
  max = high;
}

}  // namespace

void RowBounds::Include(RowSpan rows) {
  if (rows.empty()) return;
  for (size_t c = 0; c < kColumns; ++c) ExtendBounds(rows.column[c], rows.size, min[c], max[c]);
}

size_t PackedRows::BytesPerRow(const RowBounds& bounds) {
  const Layout layout = MakeLayout(bounds);
  const unsigned bits = layout.shift[0] + layout.bits[0];
  return bits <= 64 ? sizeof(uint64_t) : bits <= 128 ? sizeof(Uint128) : sizeof(Row);
}

void PackedRows::Reset(const RowBounds& bounds, size_t capacity) {
  layout_ = MakeLayout(bounds);
  row_bytes_ = BytesPerRow(bounds);
  size_ = 0;
  if (const size_t bytes = capacity * row_bytes_; bytes > pages_.bytes()) {
    pages_ = Pages();
    pages_ = Pages(bytes + std::min(bytes / 2, Pages::kHugePageBytes / 8), true);
  }
}

void PackedRows::Add(RowSpan rows) {
  CHECK((size_ + rows.size) * row_bytes_ <= pages_.bytes());
  if (row_bytes_ == sizeof(uint64_t)) {
    Pack64(layout_, rows, keys<uint64_t>() + size_);
  } else if (row_bytes_ == sizeof(Uint128)) {
    Pack128(layout_, rows, keys<Uint128>() + size_);
  } else {
    for (size_t i = 0; i < rows.size; ++i) keys<Row>()[size_ + i] = rows[i];
  }
  size_ += rows.size;
}

void PackedRows::Sort() {
  if (row_bytes_ == sizeof(uint64_t)) {
    sorter_.Sort(std::span(keys<uint64_t>(), size_));
  } else if (row_bytes_ == sizeof(Uint128)) {
    sorter_.Sort(std::span(keys<Uint128>(), size_));
  } else {
    std::sort(keys<Row>(), keys<Row>() + size_);
  }
}

void PackedRows::RemoveDuplicates() {
  const auto drop = [&](auto* all) {
    size_ = static_cast<size_t>(std::unique(all, all + size_) - all);
  };
  if (row_bytes_ == sizeof(uint64_t)) {
    drop(keys<uint64_t>());
  } else if (row_bytes_ == sizeof(Uint128)) {
    drop(keys<Uint128>());
  } else {
    drop(keys<Row>());
  }
}

void PackedRows::Read(size_t from, Rows& into) const {
  const size_t count = std::min(into.capacity(), size_ - from);
  into.Resize(count);
  if (row_bytes_ == sizeof(uint64_t)) {
    Unpack64(layout_, keys<uint64_t>() + from, into);
  } else if (row_bytes_ == sizeof(Uint128)) {
    Unpack128(layout_, keys<Uint128>() + from, into);
  } else {
    into.Resize(0);
    for (size_t i = 0; i < count; ++i) into.Add(keys<Row>()[from + i]);
  }
}

}  // namespace ingot
