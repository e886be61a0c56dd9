#include "base/job.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/executor.h"
#include "base/machine.h"

namespace ingot {
namespace {

// The overhead of the process: code, libraries and small allocations.
constexpr uint64_t kProgramBytes = 16 * kMiB;
// The overhead of each thread: its stack and the unused space in its heap.
constexpr uint64_t kThreadBytes = 512 * kKiB;
// With less memory than this for each thread, more threads only produce more runs.
constexpr uint64_t kMinWorkerBytes = 12 * kMiB;

ProcessInfo ProcessInfoOf(const Executor* executor) {
  return executor != nullptr ? executor->process_info() : ProcessInfo();
}

size_t RequestedThreads(const Resources& resources) {
  if (resources.threads != 0) return resources.threads;
  const size_t processes = ProcessInfoOf(resources.executor).processes_on_same_cores;
  return std::max<size_t>(AvailableCores() / processes, 1);
}

uint64_t MemoryLimit(const Resources& resources) {
  if (resources.memory_bytes == 0) {
    // Half of the memory is left for the page cache, through which the temporary files pass.
    const size_t processes = ProcessInfoOf(resources.executor).processes_on_host;
    return std::max(AvailableMemory() / 2 / processes, kMinMemoryBytes);
  }
  if (resources.memory_bytes < kMinMemoryBytes) {
    throw UsageError(
        fmt::format("--memory must be at least {}", FormatSizeOption(kMinMemoryBytes)));
  }
  return resources.memory_bytes;
}

size_t ThreadCount(uint64_t requested, uint64_t memory_limit) {
  constexpr uint64_t kOtherFiles = 16;
  constexpr uint64_t kFilesPerThread = 4;
  const uint64_t by_files = (std::max(MaxOpenFiles(), kOtherFiles) - kOtherFiles) / kFilesPerThread;
  const uint64_t by_memory = (memory_limit - kProgramBytes) / kMinWorkerBytes;
  return std::min({requested, by_files, by_memory});
}

// Returns a --memory that gives a new Job a memory() of at least `bytes`, with any thread count.
uint64_t MemoryLimitFor(uint64_t bytes) {
  // A Job deducts a 32nd of its limit, and up to a 24th for threads. An eighth covers both.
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
      requested_threads_(RequestedThreads(resources)),
      threads_(ThreadCount(requested_threads_, memory_limit_)),
      account_(memory_limit_ - kProgramBytes - memory_limit_ / 32 -
               threads_.count() * kThreadBytes) {
  if (ProcessInfoOf(executor_).rank > 0) progress.Mute();
}

size_t Job::process_count() const { return ProcessInfoOf(executor_).process_count; }

double Job::parallel_seconds() const {
  return executor_ != nullptr ? executor_->parallel_seconds() : threads_.parallel_seconds();
}

void Job::ExpectMemoryNeed(uint64_t bytes) { expected_need_ = std::max(expected_need_, bytes); }

void Job::RequireMemory(uint64_t bytes, const std::string& purpose) const {
  if (memory() < bytes) ThrowInsufficientMemory(bytes, purpose);
}

void Job::ThrowInsufficientMemory(uint64_t bytes, const std::string& purpose) const {
  const uint64_t limit =
      MemoryLimitFor(account_.used() + std::max({bytes, expected_need_, memory()}));
  throw Error(fmt::format("{} needs --memory {} or more", purpose, FormatSizeOption(limit)));
}

void Job::ReserveMemory(uint64_t bytes, const std::string& purpose) {
  if (memory() < bytes + 2 * kMinWorkerBytes) {
    // More reservations may follow, so the recommended size leaves at least kMinMemoryBytes free.
    ThrowInsufficientMemory(bytes + std::max(kMinMemoryBytes, expected_need_), purpose);
  }
  account_.Reserve(bytes);
  reserved_by_purpose_[purpose] += bytes;
}

uint64_t Job::reserved_memory(const std::string& purpose) const {
  const auto found = reserved_by_purpose_.find(purpose);
  return found == reserved_by_purpose_.end() ? 0 : found->second;
}

size_t Job::WorkersFor(uint64_t task_bytes) const {
  return std::clamp<uint64_t>(memory() / std::max<uint64_t>(task_bytes, 1), 1, threads_.count());
}

}  // namespace ingot
