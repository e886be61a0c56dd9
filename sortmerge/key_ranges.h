#pragma once

// Divides the key space of a merge into ranges that tasks can merge independently.

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "base/table/block_cursor.h"

namespace ingot {

// A range of keys. An empty `from` or `to` means that the range is unbounded on that side.
//
// When a merge writes segments, a range owns those that start at or after `from` and before `to`,
// and the first range also owns the items before the first segment boundary. The data alone
// determines the boundaries, so the blocks are the same however the merge is divided.
struct KeyRange {
  std::string from;
  std::string to;

  static auto Fields(auto& self) { return std::tie(self.from, self.to); }
};

// Chooses about `count` ranges that cover all keys and contain similar numbers of items. It samples
// the tables' directories, and any thread or process may read some of the samples.
class KeySplitter {
 public:
  // Rounds a key down to the nearest key at which the merge may be divided.
  using Coarsen = std::function<std::string(const std::string&)>;

  // Requires: `tables` outlives this.
  KeySplitter(std::span<const TableReader> tables, size_t count);

  size_t samples() const { return starts_.back(); }
  // Returns the keys of the samples numbered [first, end).
  std::vector<std::string> Read(size_t first, size_t end) const;
  // `keys` has the keys of all samples, ordered by sample number. `coarsen` may be empty.
  std::vector<KeyRange> Split(std::vector<std::string> keys, const Coarsen& coarsen) const;

 private:
  // Returns the number of items that each sample of `table` represents.
  double ItemsPerSample(size_t table) const;

  std::span<const TableReader> tables_;
  double items_per_range_ = 0;
  std::vector<size_t> starts_;  // The number of each table's first sample.
};

// Tracks whether the current item of a merge belongs to a range. The merge must have started at
// the range's `from`.
class KeyRangeTracker {
 public:
  explicit KeyRangeTracker(const KeyRange& range) : range_(range), in_range_(range.from.empty()) {}

  // Must be called for each item that starts a segment. Returns false if the range has ended.
  bool EnterSegment(std::string_view key) {
    in_range_ = range_.to.empty() || key < range_.to;
    return in_range_;
  }
  bool in_range() const { return in_range_; }

 private:
  const KeyRange& range_;
  bool in_range_;
};

}  // namespace ingot
