#pragma once

#include <cstdint>

#include "base/job.h"
#include "format/syntax/common/read_options.h"

namespace ingot {

// How the parsing phase shares out the memory.
struct ParseBudget {
  ParseBudget(uint64_t memory_limit, uint64_t memory, size_t threads, size_t inputs);
  ParseBudget(Job& job, size_t inputs)
      : ParseBudget(job.memory_limit(), job.memory(), job.threads().count(), inputs) {}

  // A --memory above the job's at which each of `inputs` gets `input_bytes`, and documents with
  // `need` can be read, with the same --threads.
  static uint64_t LimitFor(Job& job, size_t inputs, uint64_t input_bytes, const MemoryRequirement& need);

  uint64_t max_statement_bytes;
  uint64_t pool_bytes;  // For what the open documents hold. It has room for one such statement.
  uint64_t large_text_bytes;  // Only one document at a time may hold more unparsed text.
  size_t open_inputs;
  uint64_t input_bytes;  // For the decompressors of each open input.
  size_t workers;
  size_t batch_bytes;
  size_t max_unstreamed_bytes;
  uint64_t chunk_bytes;  // For each worker.
};

}  // namespace ingot
