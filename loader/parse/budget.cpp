#include "loader/parse/budget.h"

#include <algorithm>

#include "format/syntax/read_options.h"

namespace ingot {
namespace {

// Larger chunks are no faster, since they outgrow the caches, and would keep a stop waiting.
constexpr uint64_t kMaxChunkBytes = 256 * kMiB;
constexpr uint64_t kMinWorkerBytes = 8 * kMiB;
// A piece of text, the writers of a spill, and their directories.
constexpr uint64_t kWorkerOverheadBytes = 3 * kMiB / 2;
constexpr uint64_t kCopiesOfLargestStatement = 4;

}  // namespace

ParseBudget::ParseBudget(uint64_t memory_limit, uint64_t memory, size_t threads, size_t inputs)
    : max_statement_bytes(std::min<uint64_t>(memory_limit / kMemoryPerStatementByte,
                                             ReadOptions().max_statement_bytes)) {
  const uint64_t for_inputs = std::max(memory / 8, 5 * kMiB);
  open_inputs = std::clamp<uint64_t>(std::min(for_inputs / (16 * kMiB), inputs), 1, threads);
  input_bytes = for_inputs / open_inputs;

  const uint64_t taken = for_inputs + kCopiesOfLargestStatement * max_statement_bytes;
  const uint64_t for_workers = std::max(memory, taken + kMinWorkerBytes) - taken;
  workers = std::min(for_workers / kMinWorkerBytes, threads);
  const uint64_t for_worker = for_workers / workers;
  batch_bytes = std::clamp(for_worker / 16, kMiB, 4 * kMiB);
  large_text_bytes = std::max(for_worker / 64, kMiB / 2);
  // A batch's vectors may be twice as large as their content.
  chunk_bytes = std::min(for_worker - kWorkerOverheadBytes - 2 * batch_bytes - 3 * large_text_bytes,
                         kMaxChunkBytes);
}

uint64_t ParseBudget::LimitFor(Job& job, size_t inputs, uint64_t input_bytes) {
  const uint64_t unusable = job.memory_limit() - job.memory();
  for (uint64_t limit = job.memory_limit();; limit += limit / 16) {
    const ParseBudget budget(limit, limit - unusable - (limit - job.memory_limit()) / 12,
                             job.threads_wanted(), inputs);
    if (budget.input_bytes >= input_bytes) return limit;
  }
}

}  // namespace ingot
