#include "tools/serve/budget.h"

#include <algorithm>

#include "base/machine.h"
#include "base/table/block_cache.h"
#include "tools/serve/http/limits.h"

namespace ingot::serve {
namespace {

constexpr uint64_t kMaxConnections = 1000;
// More queries run than there are cores, so that a few slow ones do not delay the fast ones.
constexpr size_t kQueriesPerCore = 2;
constexpr size_t kMinDefaultQueries = 8;
// The memory that a query uses without reserving it: its stack and its result writer's buffers.
constexpr uint64_t kUnreservedQueryBytes = kMiB;
constexpr uint64_t kMinQueryBytes = 4 * kMiB;
constexpr uint64_t kMaxSlotBytes = kGiB;

}  // namespace

ServerBudget DivideMemory(uint64_t memory_bytes, size_t queries) {
  if (queries == 0) queries = std::max(kQueriesPerCore * AvailableCores(), kMinDefaultQueries);
  ServerBudget budget;
  budget.cache_bytes = BlockCacheBytesFor(memory_bytes);
  budget.max_connections =
      std::min({kMaxConnections, memory_bytes / 4 / http::kConnectionBytes, MaxOpenFiles() / 2});
  const uint64_t rest =
      memory_bytes - budget.cache_bytes - budget.max_connections * http::kConnectionBytes;
  budget.max_queries = std::clamp<uint64_t>(rest / 2 / kMinQueryBytes, 1, queries);
  const uint64_t slot_bytes = std::min(rest / 2 / budget.max_queries, kMaxSlotBytes);
  budget.query_bytes = slot_bytes - kUnreservedQueryBytes;
  budget.pool_bytes = rest - budget.max_queries * slot_bytes;
  return budget;
}

}  // namespace ingot::serve
