#include "loader/parse/budget.h"

#include <algorithm>

#include "format/syntax/common/document_memory.h"

namespace ingot {
namespace {

// Larger chunks are no faster, because they outgrow the CPU caches, and they would delay a stop.
constexpr uint64_t kMaxChunkBytes = 256 * kMiB;
constexpr uint64_t kMinThreadBytes = 8 * kMiB;
// This covers one fragment of text and the table writers of a spill, with their block indexes.
constexpr uint64_t kThreadOverheadBytes = 3 * kMiB / 2;
// This fits the triples of any Turtle between two commit points, unless it has long prefixes.
constexpr uint64_t kMaxUnstreamedBytes = 16 * kMiB;

}  // namespace

ParseBudget::ParseBudget(uint64_t memory_limit, uint64_t memory, size_t threads, size_t inputs)
    : max_statement_bytes(
          std::min<uint64_t>(memory_limit / kMemoryPerStatementByte, kMaxStatementBytes)) {
  const uint64_t for_inputs = std::max(memory / 8, 5 * kMiB);
  open_inputs = std::clamp<uint64_t>(std::min(for_inputs / (16 * kMiB), inputs), 1, threads);
  input_bytes = for_inputs / open_inputs;

  const uint64_t reserved = for_inputs + kCopiesOfTextStatement * max_statement_bytes;
  const uint64_t for_threads = std::max(memory, reserved + kMinThreadBytes) - reserved;
  parse_threads = std::min(for_threads / kMinThreadBytes, threads);
  const uint64_t for_thread = for_threads / parse_threads;
  batch_bytes = std::clamp(for_thread / 16, kMiB, 4 * kMiB);
  large_text_bytes = std::max(for_thread / 64, kMiB / 2);
  // A batch's vectors may be twice as large as their content.
  const uint64_t for_chunk =
      for_thread - kThreadOverheadBytes - 2 * batch_bytes - 3 * large_text_bytes;
  chunk_bytes = std::min(for_chunk, kMaxChunkBytes);

  // Memory beyond the maximum chunk size goes to long statements and to the documents' pool.
  const uint64_t unused = for_chunk - chunk_bytes;
  const uint64_t for_triples = std::min(unused / 4, kMaxUnstreamedBytes);
  max_unstreamed_bytes = batch_bytes + for_triples;
  pool_bytes = PoolBytesFor(max_statement_bytes) + parse_threads * (unused - 2 * for_triples);
}

uint64_t ParseBudget::LimitFor(Job& job, size_t inputs, uint64_t input_bytes,
                               const MemoryRequirement& need) {
  const uint64_t unusable = job.memory_limit() - job.memory();
  for (uint64_t limit = job.memory_limit();;) {
    // The advice is rounded up, and more memory may open more inputs, so test the rounded size.
    const uint64_t unit = limit + limit / 16 > 4 * kGiB ? kGiB : kMiB;
    limit = (limit + limit / 16 + unit - 1) / unit * unit;
    // Job::memory at that limit is not known exactly, but it lies between these two bounds.
    const ParseBudget lower(limit, limit - unusable - (limit - job.memory_limit()) / 12,
                            job.requested_threads(), inputs);
    const ParseBudget upper(limit, limit - unusable, job.requested_threads(), inputs);
    const uint64_t pool = need.pool_bytes(upper.open_inputs);
    if (lower.input_bytes * lower.open_inputs / upper.open_inputs >= input_bytes &&
        lower.max_statement_bytes >= std::min(need.statement_bytes(), kMaxStatementBytes) &&
        lower.pool_bytes >= pool + pool / 8) {
      return limit;
    }
  }
}

}  // namespace ingot
