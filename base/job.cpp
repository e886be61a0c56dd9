#include "base/job.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/executor.h"
#include "base/machine.h"

namespace ingot {
namespace {

// Code, libraries and small allocations.
constexpr uint64_t kProgramBytes = 16 * kMiB;
// A stack and a heap's loose ends.
constexpr uint64_t kThreadBytes = 512 * kKiB;
// With less than this each, more threads only make more runs.
constexpr uint64_t kMinWorkerBytes = 12 * kMiB;

Seat SeatOf(const Executor* executor) { return executor != nullptr ? executor->seat() : Seat(); }

size_t ThreadsWanted(const Resources& resources) {
  if (resources.threads != 0) return resources.threads;
  return std::max<size_t>(AvailableCores() / SeatOf(resources.executor).sharing_cores, 1);
}

uint64_t MemoryLimit(const Resources& resources) {
  // The other half is for the page cache, through which the temporary files pass.
  if (resources.memory_bytes == 0) {
    return std::max(AvailableMemory() / 2 / SeatOf(resources.executor).sharing_memory,
                    kMinMemoryBytes);
  }
  if (resources.memory_bytes < kMinMemoryBytes) {
    throw UsageError(
        fmt::format("--memory must be at least {}", FormatSizeOption(kMinMemoryBytes)));
  }
  return resources.memory_bytes;
}

size_t ThreadCount(uint64_t wanted, uint64_t memory_limit) {
  constexpr uint64_t kOtherFiles = 16;
  constexpr uint64_t kFilesPerThread = 4;
  const uint64_t by_files = (std::max(MaxOpenFiles(), kOtherFiles) - kOtherFiles) / kFilesPerThread;
  const uint64_t by_memory = (memory_limit - kProgramBytes) / kMinWorkerBytes;
  return std::min({wanted, by_files, by_memory});
}

// A --memory at which a new Job has a memory() of at least `bytes`, with any number of threads.
uint64_t MemoryLimitFor(uint64_t bytes) {
  // A Job keeps back a 32nd of its limit, and up to a 24th for threads. An eighth covers both.
  static_assert(kMinWorkerBytes / kThreadBytes >= 24);
  return (bytes + kProgramBytes) * 9 / 8;
}

}  // namespace

Job::Job(FileSystem& files, Progress& progress, const Resources& resources)
    : files_(files),
      progress_(progress),
      temp_(resources.temp),
      executor_(resources.executor),
      memory_limit_(MemoryLimit(resources)),
      threads_wanted_(ThreadsWanted(resources)),
      threads_(ThreadCount(threads_wanted_, memory_limit_)),
      memory_(memory_limit_ - kProgramBytes - memory_limit_ / 32 -
              threads_.count() * kThreadBytes) {
  if (SeatOf(executor_).rank > 0) progress.Mute();
}

size_t Job::ranks() const { return SeatOf(executor_).ranks; }

double Job::parallel_seconds() const {
  return executor_ != nullptr ? executor_->shared_seconds() : threads_.parallel_seconds();
}

void Job::Anticipate(uint64_t bytes) { anticipated_ = std::max(anticipated_, bytes); }

void Job::Require(uint64_t bytes, const std::string& what) const {
  if (memory_ < bytes) ThrowTooLittleMemory(bytes, what);
}

void Job::ThrowTooLittleMemory(uint64_t bytes, const std::string& what) const {
  const uint64_t limit = MemoryLimitFor(set_aside_ + std::max({bytes, anticipated_, memory_}));
  throw Error(fmt::format("{} needs --memory {} or more", what, FormatSizeOption(limit)));
}

void Job::SetAside(uint64_t bytes, const std::string& what) {
  if (memory_ < bytes + 2 * kMinWorkerBytes) {
    // More may be set aside after this, so the named size leaves as much as the smallest job has.
    ThrowTooLittleMemory(bytes + std::max(kMinMemoryBytes, anticipated_), what);
  }
  memory_ -= bytes;
  set_aside_ += bytes;
}

size_t Job::WorkersFor(uint64_t task_bytes) const {
  return std::clamp<uint64_t>(memory_ / std::max<uint64_t>(task_bytes, 1), 1, threads_.count());
}

}  // namespace ingot
