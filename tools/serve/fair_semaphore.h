#pragma once

// A counting semaphore that grants its permits in order of arrival, with cancellable waits.

#include <cstddef>
#include <functional>
#include <list>

#include "base/mutex.h"

namespace ingot::serve {

// Thread-safe.
class FairSemaphore {
 public:
  // Holds one permit until it is destroyed.
  class Permit {
   public:
    // Waits for a permit. During the wait, `check` is called periodically with the semaphore's
    // mutex held, and may throw to cancel the wait.
    Permit(FairSemaphore& semaphore, const std::function<void()>& check) : semaphore_(semaphore) {
      semaphore.Acquire(check);
    }
    Permit(const Permit&) = delete;
    ~Permit() { semaphore_.Release(); }

   private:
    FairSemaphore& semaphore_;
  };

  explicit FairSemaphore(size_t permits) : available_(permits) {}

  bool HasWaiters() {
    const MutexLock lock(mutex_);
    return !waiters_.empty();
  }

 private:
  struct Waiter {
    ConditionVariable wake;
    bool granted = false;  // Guarded by the semaphore's mutex.
  };

  void Acquire(const std::function<void()>& check);
  void Release();

  Mutex mutex_;
  size_t available_ GUARDED_BY(mutex_);  // Zero whenever there are waiters.
  std::list<Waiter*> waiters_ GUARDED_BY(mutex_);
};

}  // namespace ingot::serve
