#pragma once

// Cuts a merge into tasks.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "base/table/block_cursor.h"

namespace ingot {

// The segments that start at or after `from` and before `to`. The first span of a merge has an
// empty `from` and also takes the items before the first border; the last has an empty `to`.
// Since the data alone chooses the borders, the blocks are the same however a merge is cut.
struct KeySpan {
  std::string from;
  std::string to;

  static auto Fields(auto& self) { return std::tie(self.from, self.to); }
};

// Chooses about `count` spans that together cover all keys, with about equal shares of the items.
// It goes by samples from the tables' directories, which any thread or rank may read.
class KeySplitter {
 public:
  // May lower a key to the nearest one at which the merge may be cut.
  using Coarsen = std::function<std::string(const std::string&)>;

  // Requires: `tables` outlives this.
  KeySplitter(std::span<const TableReader> tables, size_t count);

  size_t samples() const { return starts_.back(); }
  // The keys of the samples from `first` up to `end`.
  std::vector<std::string> Read(size_t first, size_t end) const;
  // `keys` are those of all samples, in the order of their numbers. `coarsen` may be unset.
  std::vector<KeySpan> Split(std::vector<std::string> keys, const Coarsen& coarsen) const;

 private:
  // How many items each sample of a table stands for.
  double StepIn(size_t table) const;

  std::span<const TableReader> tables_;
  double share_ = 0;            // The items of one span.
  std::vector<size_t> starts_;  // The number of each table's first sample.
};

// Cuts runs with these costs in memory into the fewest groups of neighbours, about equal in size,
// that stay within `fan_in` and `memory_bytes`. Any two runs may form a group, whatever they cost.
// Returns the end of each group.
std::vector<uint64_t> GroupRuns(std::span<const uint64_t> costs, size_t fan_in,
                                uint64_t memory_bytes);

// Follows a merge that began at its span's `from`, and tells which items belong to the span.
class SpanGate {
 public:
  explicit SpanGate(const KeySpan& span) : span_(span), open_(span.from.empty()) {}

  // Call before each item that starts a segment. False once the span is over.
  bool PassBorder(std::string_view key) {
    open_ = span_.to.empty() || key < span_.to;
    return open_;
  }
  bool open() const { return open_; }

 private:
  const KeySpan& span_;
  bool open_;
};

}  // namespace ingot
