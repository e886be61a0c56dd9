#include "sortmerge/row_filters.h"

#include <algorithm>
#include <utility>

#include "base/bytes.h"

namespace ingot {
namespace {

[[gnu::always_inline]] inline uint64_t Difference(const Row& a, const Row& b) {
  return (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) >> kRowFlagBits;
}

// Returns the index of the first row that duplicates its predecessor, or the number of rows.
INGOT_KERNEL size_t FindDuplicate(RowSpan rows) {
  constexpr size_t kStride = 32;
  size_t i = 1;
  for (; i + kStride <= rows.size; i += kStride) {
    uint64_t duplicates = 0;
    for (size_t j = i; j < i + kStride; ++j)
      duplicates += Difference(rows[j], rows[j - 1]) == 0 ? 1 : 0;
    if (duplicates > 0) break;
  }
  while (i < rows.size && Difference(rows[i], rows[i - 1]) != 0) ++i;
  return i;
}

}  // namespace

RowSpan DistinctRows::Filter(RowSpan rows) {
  distinct_.Resize(0);
  while (!rows.empty()) {
    if (last_ && Difference(rows[0], *last_) == 0) {
      rows = rows.From(1);
      continue;
    }
    const RowSpan distinct = rows.First(FindDuplicate(rows));
    last_ = distinct.back();
    if (distinct.size == rows.size && distinct_.size() == 0) return rows;
    distinct_.Add(distinct);
    rows = rows.From(distinct.size);
  }
  return distinct_.span();
}

RowSpan SummedRows::Filter(RowSpan rows) {
  sums_.Resize(0);
  for (size_t i = 0; i < rows.size; ++i) {
    const Row row = rows[i];
    if (pending_ && std::equal(row.begin(), row.end() - 1, pending_->begin())) {
      pending_->back() += row.back();
      continue;
    }
    if (pending_) sums_.Add(*pending_);
    pending_ = row;
  }
  if (rows.empty() && pending_) sums_.Add(*std::exchange(pending_, std::nullopt));
  return sums_.span();
}

}  // namespace ingot
