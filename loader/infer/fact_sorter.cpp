#include "loader/infer/fact_sorter.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/units.h"

namespace ingot::infer {
namespace {

// Longer runs save less time in the merge than they cost in page faults.
constexpr uint64_t kMaxSortedFacts = uint64_t{1} << 20;

}  // namespace

FactSorter::FactSorter(const NewFile& new_file, uint64_t memory_bytes)
    : RowSpiller(
          new_file,
          std::clamp<uint64_t>(memory_bytes / (kBytesPerRow + 2 * sizeof(Id)), 1, kMaxSortedFacts),
          /*huge_pages=*/new_file && memory_bytes >= 64 * kMiB) {}

void FactSorter::EncodeKeys(uint64_t* column, size_t size) {
  // A direct-mapped cache of (key, code), which absorbs most repeated keys. No key is zero.
  std::array<std::pair<uint64_t, uint64_t>, 61> recent{};
  keys_.clear();
  for (size_t i = 0; i < size; ++i) {
    if (i > 0 && column[i] == column[i - 1]) continue;
    if (std::exchange(recent[column[i] % recent.size()].first, column[i]) != column[i]) {
      keys_.push_back(column[i]);
    }
  }
  std::ranges::sort(keys_);
  keys_.erase(std::unique(keys_.begin(), keys_.end()), keys_.end());

  recent.fill({});
  std::pair<uint64_t, uint64_t> last;
  for (size_t i = 0; i < size; ++i) {
    if (const uint64_t key = column[i]; key != last.first) {
      auto& cached = recent[key % recent.size()];
      if (cached.first != key) cached = {key, std::ranges::lower_bound(keys_, key) - keys_.begin()};
      last = cached;
    }
    column[i] = last.second;
  }
}

void FactSorter::Encode(const Columns& columns, size_t size) {
  EncodeKeys(columns[0], size);
  for (size_t i = 0; i < size; ++i) columns[3][i] >>= kStatusBits;
  previous_ = {~uint64_t{0}};
}

void FactSorter::Decode(Rows& batch) {
  const RowSpan rows = batch.span();
  const std::array to{batch.column(0), batch.column(1), batch.column(2), batch.column(3)};
  Row last = previous_;
  size_t count = 0;
  for (size_t i = 0; i < rows.size; ++i) {
    const Row row = rows[i];
    to[0][count] = keys_[row[0]];
    to[1][count] = row[1];
    to[2][count] = row[2];
    to[3][count] = TagOf(row[3]);
    // A duplicate is overwritten by the next row, which avoids an unpredictable branch.
    count += ((row[0] ^ last[0]) | (row[1] ^ last[1]) | (row[2] ^ last[2])) != 0 ? 1 : 0;
    last = row;
  }
  previous_ = last;
  batch.Resize(count);
}

}  // namespace ingot::infer
