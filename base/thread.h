#pragma once

#include <pthread.h>

#include <atomic>
#include <cstddef>
#include <functional>

namespace ingot {

// A thread whose stack size does not depend on `ulimit -s`. Every thread is started this way.
class Thread {
 public:
  // The usual size of a main thread's stack. The parsers' nesting limits are chosen to fit it.
  static constexpr size_t kDefaultStackBytes = size_t{8} << 20;

  // Starts `body`. Throws Error if the system cannot start another thread.
  // Requires: `body` does not throw. A std::packaged_task can carry an exception to its caller.
  explicit Thread(std::function<void()> body, size_t stack_bytes = kDefaultStackBytes);
  Thread(const Thread&) = delete;
  // Waits for `body` to return.
  ~Thread();

  bool finished() const { return finished_; }

 private:
  std::function<void()> body_;
  std::atomic<bool> finished_ = false;
  pthread_t handle_{};
};

}  // namespace ingot
