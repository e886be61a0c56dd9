#include "loader/parse/budget.h"

#include <algorithm>

#include "format/syntax/document_memory.h"

namespace ingot {
namespace {

// Larger chunks are no faster, since they outgrow the caches, and would keep a stop waiting.
constexpr uint64_t kMaxChunkBytes = 256 * kMiB;
constexpr uint64_t kMinWorkerBytes = 8 * kMiB;
// A piece of text, the writers of a spill, and their directories.
constexpr uint64_t kWorkerOverheadBytes = 3 * kMiB / 2;
// Enough for the triples of any Turtle between two commit points that has no long prefixes.
constexpr uint64_t kMaxUnstreamedBytes = 16 * kMiB;

}  // namespace

ParseBudget::ParseBudget(uint64_t memory_limit, uint64_t memory, size_t threads, size_t inputs)
    : max_statement_bytes(
          std::min<uint64_t>(memory_limit / kMemoryPerStatementByte, kMaxStatementBytes)) {
  const uint64_t for_inputs = std::max(memory / 8, 5 * kMiB);
  open_inputs = std::clamp<uint64_t>(std::min(for_inputs / (16 * kMiB), inputs), 1, threads);
  input_bytes = for_inputs / open_inputs;

  const uint64_t taken = for_inputs + kCopiesOfTextStatement * max_statement_bytes;
  const uint64_t for_workers = std::max(memory, taken + kMinWorkerBytes) - taken;
  workers = std::min(for_workers / kMinWorkerBytes, threads);
  const uint64_t for_worker = for_workers / workers;
  batch_bytes = std::clamp(for_worker / 16, kMiB, 4 * kMiB);
  large_text_bytes = std::max(for_worker / 64, kMiB / 2);
  // A batch's vectors may be twice as large as their content.
  const uint64_t for_chunk =
      for_worker - kWorkerOverheadBytes - 2 * batch_bytes - 3 * large_text_bytes;
  chunk_bytes = std::min(for_chunk, kMaxChunkBytes);

  // What the chunks have no use for goes to long statements and to the documents.
  const uint64_t spare = for_chunk - chunk_bytes;
  const uint64_t for_triples = std::min(spare / 4, kMaxUnstreamedBytes);
  max_unstreamed_bytes = batch_bytes + for_triples;
  pool_bytes = PoolBytesFor(max_statement_bytes) + workers * (spare - 2 * for_triples);
}

uint64_t ParseBudget::LimitFor(Job& job, size_t inputs, uint64_t input_bytes,
                               const MemoryNeed& need) {
  const uint64_t unusable = job.memory_limit() - job.memory();
  for (uint64_t limit = job.memory_limit();;) {
    // The advice is rounded up, and more memory may open more inputs, so the rounded size is tried.
    const uint64_t unit = limit + limit / 16 > 4 * kGiB ? kGiB : kMiB;
    limit = (limit + limit / 16 + unit - 1) / unit * unit;
    // The job's memory at that limit is only known to lie between these two.
    const ParseBudget least(limit, limit - unusable - (limit - job.memory_limit()) / 12,
                            job.requested_threads(), inputs);
    const ParseBudget most(limit, limit - unusable, job.requested_threads(), inputs);
    const uint64_t pool = need.pool_bytes(most.open_inputs);
    if (least.input_bytes * least.open_inputs / most.open_inputs >= input_bytes &&
        least.max_statement_bytes >= std::min(need.statement_bytes(), kMaxStatementBytes) &&
        least.pool_bytes >= pool + pool / 8) {
      return limit;
    }
  }
}

}  // namespace ingot
