#include "loader/parse/chunk_records.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"

namespace ingot {
namespace {

constexpr const char* kChunkRecordsPurpose = "The records of the chunks";
constexpr uint64_t kBytesPerChunk = 7 * kKiB;
// What the later phases need beside the records.
constexpr uint64_t kLeftForLaterPhases = kMinMemoryBytes / 2;

// Job keeps the memory for this many back, for small allocations.
uint64_t FreeChunks(const Job& job) {
  return (4 * kMiB + job.memory_limit() / 32) / kBytesPerChunk;
}

// The number of chunks whose records need no further reservation.
uint64_t CoveredChunks(const Job& job) {
  return FreeChunks(job) + job.reserved_memory(kChunkRecordsPurpose) / kBytesPerChunk;
}

}  // namespace

uint64_t MaxChunks(const Job& job) {
  const uint64_t room = job.memory() - std::min(job.memory(), kLeftForLaterPhases);
  return CoveredChunks(job) + room / kBytesPerChunk;
}

void RefuseChunks(const Job& job, uint64_t chunks, double share) {
  // The rest of the input may make more chunks for its size than the start did.
  const double factor = share >= 1 ? 1 : share > 0 ? 1.5 / share : 8;
  const auto expected = static_cast<uint64_t>(static_cast<double>(chunks) * factor);
  const uint64_t limit = job.memory_limit() + expected * kBytesPerChunk * 9 / 8;
  throw Error(fmt::format(
      "the records of {}{} are too large for the memory allowed; use --memory {} or more",
      Counted(chunks, "chunk"), share >= 1 ? "" : " and of those still to come",
      FormatSizeOption(limit)));
}

void SetAsideForChunks(Job& job, uint64_t chunks) {
  if (chunks > MaxChunks(job)) RefuseChunks(job, chunks, 1);
  if (const uint64_t covered = CoveredChunks(job); chunks > covered) {
    job.ReserveMemory((chunks - covered) * kBytesPerChunk, kChunkRecordsPurpose);
  }
}

}  // namespace ingot
