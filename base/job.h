#pragma once

// The threads, memory budget and file system of one command.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "base/file_system.h"
#include "base/memory_account.h"
#include "base/progress.h"
#include "base/thread_pool.h"
#include "base/units.h"

namespace ingot {

inline constexpr uint64_t kMinMemoryBytes = 64 * kMiB;

class Executor;

// The user's limits for a command. Zero or an empty string selects this machine's default.
struct Resources {
  size_t threads = 0;         // --threads
  uint64_t memory_bytes = 0;  // --memory
  std::string temp;           // --temp
  // Null unless several processes do the job. The executor must outlive the job.
  Executor* executor = nullptr;
};

// Thread-safe, except for ExpectMemoryNeed and ReserveMemory.
class Job {
 public:
  // Uses fewer threads than requested if the limits on memory or open files require it. Throws
  // UsageError if the memory limit is below kMinMemoryBytes.
  Job(FileSystem& files, Progress& progress, const Resources& resources);

  FileSystem& files() const { return files_; }
  Progress& progress() const { return progress_; }
  ThreadPool& threads() { return threads_; }
  // The number of threads before the limits on memory and open files were applied.
  size_t requested_threads() const { return requested_threads_; }
  const std::string& temp() const { return temp_; }
  // Returns null for a job with one process.
  Executor* executor() const { return executor_; }
  size_t process_count() const;
  // The time during which more than one thread, or more than one process, had work.
  double parallel_seconds() const;

  // The limit for the entire process (--memory).
  uint64_t memory_limit() const { return memory_limit_; }
  // The memory available for buffers: the limit minus the program's overhead and all reservations.
  uint64_t memory() const { return account_.available(); }

  // Declares that a later step may need `bytes` of memory(). From now on, every error about
  // insufficient memory recommends a --memory that is enough for that step too.
  void ExpectMemoryNeed(uint64_t bytes);
  // Throws Error unless `bytes` fit in memory(). The message names `purpose`, and a --memory that
  // is enough with any number of threads and with the current reservations.
  void RequireMemory(uint64_t bytes, const std::string& purpose) const;
  // Throws the error of RequireMemory, for a caller that has found memory() too small by itself.
  [[noreturn]] void ThrowInsufficientMemory(uint64_t bytes, const std::string& purpose) const;
  // Reduces memory() by `bytes` for the rest of the job. Throws Error, naming `purpose`, if too
  // little would remain.
  void ReserveMemory(uint64_t bytes, const std::string& purpose);
  // The total reserved for `purpose`. A step that is repeated reserves only what is missing.
  uint64_t reserved_memory(const std::string& purpose) const;

  // How many tasks that need `task_bytes` each may run at once. The result is at least one.
  size_t WorkersFor(uint64_t task_bytes) const;

 private:
  FileSystem& files_;
  Progress& progress_;
  std::string temp_;
  Executor* executor_;
  uint64_t memory_limit_;
  size_t requested_threads_;
  ThreadPool threads_;
  MemoryAccount account_;
  std::map<std::string, uint64_t> reserved_by_purpose_;
  uint64_t expected_need_ = 0;
};

}  // namespace ingot
