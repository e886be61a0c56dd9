#pragma once

// Divides a job's memory among the threads, decompressors and documents of the parse phase.

#include <cstdint>

#include "base/job.h"
#include "format/syntax/common/read_options.h"

namespace ingot {

struct ParseBudget {
  ParseBudget(uint64_t memory_limit, uint64_t memory, size_t threads, size_t inputs);
  ParseBudget(Job& job, size_t inputs)
      : ParseBudget(job.memory_limit(), job.memory(), job.threads().count(), inputs) {}

  // Returns a --memory above the current one that is enough, with the same --threads, to give each
  // open input `input_bytes` for its decompressors and to read documents that require `need`.
  static uint64_t LimitFor(Job& job, size_t inputs, uint64_t input_bytes,
                           const MemoryRequirement& need);

  uint64_t max_statement_bytes;
  // The pool that all open documents share. It fits one statement of the maximum size.
  uint64_t pool_bytes;
  // Only one document at a time may buffer more unparsed text than this.
  uint64_t large_text_bytes;
  size_t open_inputs;    // The maximum number of inputs that are open at once.
  uint64_t input_bytes;  // The limit for the decompressors of each open input.
  size_t parse_threads;
  size_t batch_bytes;
  size_t max_unstreamed_bytes;
  uint64_t chunk_bytes;  // The limit for each thread's chunk.
};

}  // namespace ingot
