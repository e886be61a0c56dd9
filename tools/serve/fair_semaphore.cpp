#include "tools/serve/fair_semaphore.h"

#include <chrono>

namespace ingot::serve {

void FairSemaphore::Acquire(const std::function<void()>& check) {
  constexpr std::chrono::milliseconds kCheckInterval(100);
  const MutexLock lock(mutex_);
  if (available_ > 0) {
    --available_;
    return;
  }
  Waiter waiter;
  const auto position = waiters_.insert(waiters_.end(), &waiter);
  try {
    while (!waiter.granted) {
      waiter.wake.WaitFor(mutex_, kCheckInterval);
      if (!waiter.granted) check();
    }
  } catch (...) {
    waiters_.erase(position);
    throw;
  }
}

void FairSemaphore::Release() {
  const MutexLock lock(mutex_);
  if (waiters_.empty()) {
    ++available_;
    return;
  }
  Waiter& next = *waiters_.front();
  waiters_.pop_front();
  next.granted = true;
  next.wake.NotifyOne();
}

}  // namespace ingot::serve
