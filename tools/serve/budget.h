#pragma once

// Divides the server's --memory among the block cache, connections and queries (docs/server.md,
// "Memory").

#include <cstddef>
#include <cstdint>

namespace ingot::serve {

struct ServerBudget {
  uint64_t cache_bytes = 0;  // The block cache, which all images share.
  size_t max_connections = 0;
  size_t max_queries = 0;    // The number of queries that may run concurrently.
  uint64_t query_bytes = 0;  // The memory that is guaranteed to each running query.
  uint64_t pool_bytes = 0;   // The pool from which larger queries and large requests borrow.
};

// `queries` is the requested concurrency, or zero for the default.
// Requires: `memory_bytes` comes from Job::memory(), which guarantees a workable minimum.
ServerBudget DivideMemory(uint64_t memory_bytes, size_t queries);

}  // namespace ingot::serve
