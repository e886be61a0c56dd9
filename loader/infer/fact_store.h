#pragma once

// Cached read access to the sets of facts.

#include <deque>
#include <span>
#include <vector>

#include "format/image/cached_rows.h"
#include "loader/infer/aliases.h"
#include "loader/infer/facts.h"

namespace ingot::infer {

// Selects the facts that a premise is matched with. New facts are those of the previous round.
enum class Age : uint8_t { kOld, kNew, kAny };

// One task's view of the facts: the sets on disk, followed by any that the task has in memory.
// Not thread-safe.
class FactStore {
 public:
  using CachedSet = std::array<CachedRows, 2>;  // Indexed by Order.

  // Caches about `cache_bytes` of the sets on disk. Requires: `facts` outlives this object.
  FactStore(FileSystem& files, const Facts& facts, uint64_t cache_bytes);

  std::span<CachedSet> Select(Age age);
  // Counts the rows in [from, to). A fact has several rows if it is explicit in several graphs.
  uint64_t Count(Age age, Order order, const Row& from, const Row& to);
  // Removes from `facts` those that are in the store. Requires: `facts` is sorted as pso.
  void RemoveKnown(Rows& facts);

  std::vector<CachedSet> sets;
  size_t first_new;
  // If set, joins skip the facts that contain one of these aliases.
  const Aliases* replaced = nullptr;

 private:
  std::deque<TableReader> readers_;
};

}  // namespace ingot::infer
