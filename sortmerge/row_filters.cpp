#include "sortmerge/row_filters.h"

#include <algorithm>
#include <utility>

#include "base/bytes.h"

namespace ingot {
namespace {

[[gnu::always_inline]] inline uint64_t Difference(const Row& a, const Row& b) {
  return (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) >> kRowFlagBits;
}

// The first row after the first that repeats the one before it, or the number of rows.
INGOT_KERNEL size_t FindRepeat(RowSpan rows) {
  constexpr size_t kStride = 32;
  size_t i = 1;
  for (; i + kStride <= rows.size; i += kStride) {
    uint64_t repeats = 0;
    for (size_t j = i; j < i + kStride; ++j)
      repeats += Difference(rows[j], rows[j - 1]) == 0 ? 1 : 0;
    if (repeats > 0) break;
  }
  while (i < rows.size && Difference(rows[i], rows[i - 1]) != 0) ++i;
  return i;
}

}  // namespace

RowSpan DistinctRows::Filter(RowSpan rows) {
  kept_.Resize(0);
  while (!rows.empty()) {
    if (last_ && Difference(rows[0], *last_) == 0) {
      rows = rows.From(1);
      continue;
    }
    const RowSpan distinct = rows.First(FindRepeat(rows));
    last_ = distinct.back();
    if (distinct.size == rows.size && kept_.size() == 0) return rows;
    kept_.Add(distinct);
    rows = rows.From(distinct.size);
  }
  return kept_.span();
}

RowSpan SummedRows::Filter(RowSpan rows) {
  sums_.Resize(0);
  for (size_t i = 0; i < rows.size; ++i) {
    const Row row = rows[i];
    if (open_ && std::equal(row.begin(), row.end() - 1, open_->begin())) {
      open_->back() += row.back();
      continue;
    }
    if (open_) sums_.Add(*open_);
    open_ = row;
  }
  if (rows.empty() && open_) sums_.Add(*std::exchange(open_, std::nullopt));
  return sums_.span();
}

}  // namespace ingot
