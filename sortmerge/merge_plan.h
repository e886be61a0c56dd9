#pragma once

// Cuts a merge into tasks.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "base/block_cursor.h"

namespace ingot {

// The segments that start at or after `from` and before `to`. The first span of a merge has an
// empty `from` and also takes the items before the first border; the last has an empty `to`.
// Since the data alone chooses the borders, the blocks are the same however a merge is cut.
struct KeySpan {
  std::string from;
  std::string to;

  static auto Fields(auto& self) { return std::tie(self.from, self.to); }
};

// About `count` spans that together cover all keys, with about equal shares of the items.
// `coarsen`, if set, may lower a key to the nearest one at which the merge may be cut.
std::vector<KeySpan> SplitKeys(std::span<const TableReader> tables, size_t count,
                               const std::function<std::string(const std::string&)>& coarsen = {});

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
