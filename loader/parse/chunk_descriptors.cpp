#include "loader/parse/chunk_descriptors.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"

namespace ingot {
namespace {

constexpr const char* kDescriptorsPurpose = "The list of chunk descriptors";
constexpr uint64_t kBytesPerChunk = 7 * kKiB;
// The later phases need this much in addition to the descriptors.
constexpr uint64_t kMinLaterPhaseBytes = kMinMemoryBytes / 2;

// Job's reserve for small allocations already covers this many chunks.
uint64_t PrereservedChunks(const Job& job) {
  return (4 * kMiB + job.memory_limit() / 32) / kBytesPerChunk;
}

// Returns the number of chunks whose descriptors need no further reservation.
uint64_t CoveredChunks(const Job& job) {
  return PrereservedChunks(job) + job.reserved_memory(kDescriptorsPurpose) / kBytesPerChunk;
}

}  // namespace

uint64_t MaxChunks(const Job& job) {
  const uint64_t available = job.memory() - std::min(job.memory(), kMinLaterPhaseBytes);
  return CoveredChunks(job) + available / kBytesPerChunk;
}

void ThrowTooManyChunks(const Job& job, uint64_t chunks, double fraction) {
  // The rest of the input may produce more chunks per byte than the start did.
  const double factor = fraction >= 1 ? 1 : fraction > 0 ? 1.5 / fraction : 8;
  const auto expected = static_cast<uint64_t>(static_cast<double>(chunks) * factor);
  const uint64_t limit = job.memory_limit() + expected * kBytesPerChunk * 9 / 8;
  throw Error(
      fmt::format("the descriptors of {}{} exceed the memory limit; use --memory {} or more",
                  FormatCountOf(chunks, "chunk"),
                  fraction >= 1 ? "" : " and of those still expected", FormatSizeOption(limit)));
}

void ReserveMemoryForChunks(Job& job, uint64_t chunks) {
  if (chunks > MaxChunks(job)) ThrowTooManyChunks(job, chunks, 1);
  if (const uint64_t covered = CoveredChunks(job); chunks > covered) {
    job.ReserveMemory((chunks - covered) * kBytesPerChunk, kDescriptorsPurpose);
  }
}

}  // namespace ingot
