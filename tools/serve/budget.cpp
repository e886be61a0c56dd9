#include "tools/serve/budget.h"

#include <algorithm>

#include "base/machine.h"
#include "base/table/block_cache.h"
#include "tools/serve/http/limits.h"

namespace ingot {
namespace {

constexpr uint64_t kMaxConnections = 1000;
// More than there are cores, so that a few slow queries or clients don't hold up the quick ones.
constexpr size_t kQueriesPerCore = 2;
constexpr size_t kLeastDefaultQueries = 8;
// A query's stack, and what its writer holds.
constexpr uint64_t kUncountedQueryBytes = kMiB;
constexpr uint64_t kMinQueryBytes = 4 * kMiB;
constexpr uint64_t kMaxQueryShareBytes = kGiB;

}  // namespace

ServerBudget DivideMemory(uint64_t memory_bytes, size_t queries) {
  if (queries == 0) queries = std::max(kQueriesPerCore * AvailableCores(), kLeastDefaultQueries);
  ServerBudget budget;
  budget.cache_bytes = BlockCacheBytesFor(memory_bytes);
  budget.connections =
      std::min({kMaxConnections, memory_bytes / 4 / http::kConnectionBytes, MaxOpenFiles() / 2});
  const uint64_t rest =
      memory_bytes - budget.cache_bytes - budget.connections * http::kConnectionBytes;
  budget.queries = std::clamp<uint64_t>(rest / 2 / kMinQueryBytes, 1, queries);
  const uint64_t share = std::min(rest / 2 / budget.queries, kMaxQueryShareBytes);
  budget.query_bytes = share - kUncountedQueryBytes;
  budget.lending_bytes = rest - budget.queries * share;
  return budget;
}

}  // namespace ingot
