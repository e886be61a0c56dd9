#include "loader/infer/fact_sorter.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "base/units.h"

namespace ingot::infer {
namespace {

// Longer runs save less in the merge than they cost in fresh memory.
constexpr uint64_t kMaxSortedFacts = uint64_t{1} << 20;

void KeepDistinctKeys(std::vector<uint64_t>& keys) {
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

}  // namespace

FactSorter::FactSorter(NewFile new_file, uint64_t memory_bytes)
    : new_file_(std::move(new_file)),
      capacity_(std::clamp<uint64_t>(memory_bytes / (2 * sizeof(Row) + 2 * sizeof(Id)), 1,
                                     kMaxSortedFacts)) {
  // The columns must not compete for the same lines of the cache.
  const size_t stride = capacity_ + 24;
  values_ = PageArray<uint64_t>(kColumns * stride, new_file_ && memory_bytes >= 64 * kMiB);
  for (size_t c = 0; c < kColumns; ++c) columns_[c] = &values_[c * stride];
}

std::vector<uint64_t> FactSorter::RankKeys() {
  uint64_t* const column = columns_[0];
  std::vector<uint64_t> keys;
  std::array<std::pair<uint64_t, uint64_t>, 61> recent{};
  for (size_t i = 0; i < size_; ++i) {
    if (i > 0 && column[i] == column[i - 1]) continue;
    if (std::exchange(recent[column[i] % recent.size()].first, column[i]) != column[i]) {
      keys.push_back(column[i]);
    }
  }
  KeepDistinctKeys(keys);
  recent.fill({});
  std::pair<uint64_t, uint64_t> last;
  for (size_t i = 0; i < size_; ++i) {
    if (const uint64_t key = column[i]; key != last.first) {
      auto& known = recent[key % recent.size()];
      if (known.first != key) known = {key, std::ranges::lower_bound(keys, key) - keys.begin()};
      last = known;
    }
    column[i] = last.second;
  }
  return keys;
}

void FactSorter::Drain(const std::function<void(Rows&)>& take) {
  if (size_ == 0) return;
  const std::vector<uint64_t> keys = RankKeys();
  for (size_t i = 0; i < size_; ++i) columns_[3][i] >>= kStatusBits;
  const RowSpan all{{columns_[0], columns_[1], columns_[2], columns_[3]}, std::exchange(size_, 0)};
  RowBounds bounds;
  bounds.Include(all);
  packed_.Reset(bounds, all.size);
  packed_.Add(all);
  packed_.Sort();
  Row last{~uint64_t{0}};
  for (size_t from = 0; from < all.size; from += kRowsPerBlock) {
    packed_.Read(from, sorted_);
    const RowSpan rows = sorted_.span();
    const std::array to{sorted_.column(0), sorted_.column(1), sorted_.column(2), sorted_.column(3)};
    size_t kept = 0;
    for (size_t i = 0; i < rows.size; ++i) {
      const Row row = rows[i];
      to[0][kept] = keys[row[0]];
      to[1][kept] = row[1];
      to[2][kept] = row[2];
      to[3][kept] = TagOf(row[3]);
      kept += ((row[0] ^ last[0]) | (row[1] ^ last[1]) | (row[2] ^ last[2])) != 0 ? 1 : 0;
      last = row;
    }
    sorted_.Resize(kept);
    take(sorted_);
  }
}

void FactSorter::Spill() {
  if (!new_file_) throw Full();
  RowWriter writer(new_file_);
  Drain([&](Rows& rows) { writer.Add(rows.span()); });
  runs_.push_back(std::move(writer).Finish());
}

std::vector<Table> FactSorter::Finish() && {
  if (size_ > 0) Spill();
  return std::move(runs_);
}

}  // namespace ingot::infer
