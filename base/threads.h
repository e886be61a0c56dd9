#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace ingot {

// A fixed number of threads, the caller's among them.
class Threads {
 public:
  explicit Threads(size_t count);
  ~Threads();

  size_t count() const { return count_; }

  // Calls `task(index, worker)` for each index below `tasks`, starting them in order, at most
  // `workers` at a time. `worker` is below that number, and no two running tasks share one. After
  // a task throws, no more start, and the first exception is thrown here once the others ended.
  // A task may wait for one that has started, never for one that has not.
  void ForEach(size_t tasks, size_t workers, const std::function<void(size_t, size_t)>& task);

  // The time spent in ForEach with work for more than one thread.
  double parallel_seconds() const { return parallel_seconds_; }

 private:
  struct Pool;

  size_t count_;
  std::unique_ptr<Pool> pool_;
  double parallel_seconds_ = 0;
};

// Waits for `ready` without sleeping, for about as long as a sleep and a waking would take.
bool SpinBriefly(const std::function<bool()>& ready);

}  // namespace ingot
