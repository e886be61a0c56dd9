#pragma once

#include <deque>
#include <span>
#include <vector>

#include "format/image/cached_rows.h"
#include "loader/infer/aliases.h"
#include "loader/infer/facts.h"

namespace ingot::infer {

// Which facts a premise is matched with.
enum class Age : uint8_t { kOld, kNew, kAny };

// The facts as one task reads them: levels in files, and after those any in memory.
// Not thread-safe.
class Store {
 public:
  using Layer = std::array<CachedRows, 2>;  // By Order.

  // Keeps about `cache_bytes` of the files. Requires: `facts` outlives this.
  Store(FileSystem& files, const Facts& facts, uint64_t cache_bytes);

  std::span<Layer> Of(Age age);
  // The rows from `from` up to `to`. A fact may have several.
  uint64_t Count(Age age, Order order, const Row& from, const Row& to);
  // Takes those out of `facts`, which are in the order pso, that it has.
  void DropKnown(Rows& facts);

  std::vector<Layer> layers;
  size_t first_new;
  // If set, the facts that have one of these are passed over.
  const Aliases* replaced = nullptr;

 private:
  std::deque<TableReader> readers_;
};

}  // namespace ingot::infer
