#pragma once

#include <pthread.h>

#include <atomic>
#include <functional>

namespace ingot::http {

// A thread whose stack does not depend on `ulimit -s`. The destructor waits for it.
class Thread {
 public:
  // Throws Error if the system has no more threads. Requires: `body` does not throw.
  Thread(size_t stack_bytes, std::function<void()> body);
  Thread(const Thread&) = delete;
  ~Thread();

  bool ended() const { return ended_; }

 private:
  std::function<void()> body_;
  std::atomic<bool> ended_ = false;
  pthread_t handle_{};
};

}  // namespace ingot::http
