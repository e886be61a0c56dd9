#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>

namespace ingot {

// Lets a fixed number in at a time, in the order in which they come. Thread-safe.
class Turnstile {
 public:
  explicit Turnstile(size_t places) : free_(places) {}

  bool HasWaiters() {
    const std::lock_guard lock(mutex_);
    return !waiters_.empty();
  }

  // A place inside, for as long as this lives.
  class Pass {
   public:
    // Waits, and meanwhile calls `check` now and then, which throws to give up.
    Pass(Turnstile& turnstile, const std::function<void()>& check);
    Pass(const Pass&) = delete;
    ~Pass();

   private:
    Turnstile& turnstile_;
  };

 private:
  struct Waiter {
    std::condition_variable wake;
    bool admitted = false;
  };

  std::mutex mutex_;
  size_t free_;  // Zero while any wait.
  std::list<Waiter*> waiters_;
};

}  // namespace ingot
