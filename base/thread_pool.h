#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace ingot {

// Runs parallel loops on a fixed number of threads, one of which is the caller's. The other threads
// start when a loop first needs them. Thread-safe, and a task may run a loop of its own.
class ThreadPool {
 public:
  explicit ThreadPool(size_t count);
  ~ThreadPool();

  size_t count() const { return count_; }

  // Calls `task(index, worker)` for each index below `tasks`. Tasks start in order, and at most
  // `workers` run at a time. `worker` is below `workers`, and no two running tasks share one.
  // After a task throws, no more start, and the first exception is rethrown once the others have
  // returned. A task may wait for a task that has started, but never for one that has not.
  void ForEach(size_t tasks, size_t workers, const std::function<void(size_t, size_t)>& task);

  // The time spent in loops that had work for more than one thread.
  double parallel_seconds() const;

 private:
  class Workers;

  size_t count_;
  std::unique_ptr<Workers> workers_;
};

// Polls `ready` for about as long as it takes to sleep and be woken. Returns its last result.
bool SpinBriefly(const std::function<bool()>& ready);

}  // namespace ingot
