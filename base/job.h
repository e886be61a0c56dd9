#pragma once

#include <cstdint>
#include <string>

#include "base/file_system.h"
#include "base/progress.h"
#include "base/thread_pool.h"
#include "base/units.h"

namespace ingot {

inline constexpr uint64_t kMinMemoryBytes = 64 * kMiB;

class Executor;

// What the user allows a command. A zero or an empty string leaves it to the machine.
struct Resources {
  size_t threads = 0;         // --threads
  uint64_t memory_bytes = 0;  // --memory
  std::string temp;           // --temp
  // Null unless the job is spread over several processes. Must outlive the job.
  Executor* executor = nullptr;
};

// What every piece of real work is given to work with.
class Job {
 public:
  // Takes fewer threads than asked for where memory or open files would not go round.
  // Throws UsageError for less than kMinMemoryBytes.
  Job(FileSystem& files, Progress& progress, const Resources& resources);

  FileSystem& files() const { return files_; }
  Progress& progress() const { return progress_; }
  ThreadPool& threads() { return threads_; }
  // Before the limits of memory and open files were applied.
  size_t threads_wanted() const { return threads_wanted_; }
  const std::string& temp() const { return temp_; }
  // Null for a job of one process.
  Executor* executor() const { return executor_; }
  size_t ranks() const;
  // The time in which there was work for more than one thread, or for more than rank 0.
  double parallel_seconds() const;

  // All that the process may hold.
  uint64_t memory_limit() const { return memory_limit_; }
  // What is left of that for buffers, after the program itself and what was set aside.
  uint64_t memory() const { return memory_; }
  // Declares that a later step may need `bytes` of memory(). Every refusal from now on names a
  // --memory that is enough for that step too. Not thread-safe.
  void Anticipate(uint64_t bytes);
  // Throws Error, naming `what` and the --memory it needs, unless `bytes` fit in memory(). That
  // size is enough with any number of threads, and beside what has been set aside.
  void Require(uint64_t bytes, const std::string& what) const;
  // Throws like Require, for a step that has found memory() too small.
  [[noreturn]] void ThrowTooLittleMemory(uint64_t bytes, const std::string& what) const;
  // For what is held from now on. Throws Error, naming `what`, if too little would be left.
  void SetAside(uint64_t bytes, const std::string& what);

  // How many tasks that need `task_bytes` each may run at once. At least one.
  size_t WorkersFor(uint64_t task_bytes) const;

 private:
  FileSystem& files_;
  Progress& progress_;
  std::string temp_;
  Executor* executor_;
  uint64_t memory_limit_;
  size_t threads_wanted_;
  ThreadPool threads_;
  uint64_t memory_;
  uint64_t set_aside_ = 0;
  uint64_t anticipated_ = 0;
};

}  // namespace ingot
