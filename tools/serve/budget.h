#pragma once

// How a server divides --memory (docs/server.md, "Memory").

#include <cstddef>
#include <cstdint>

namespace ingot {

struct ServerBudget {
  uint64_t cache_bytes = 0;  // For the blocks of all images.
  size_t connections = 0;
  size_t queries = 0;          // That run at once.
  uint64_t query_bytes = 0;    // What each of those is sure of, whatever the others take.
  uint64_t lending_bytes = 0;  // For the queries that need more, and for large requests.
};

// `queries` is what the user asked for, or zero. Requires: `memory_bytes` is from a Job.
ServerBudget DivideMemory(uint64_t memory_bytes, size_t queries);

}  // namespace ingot
