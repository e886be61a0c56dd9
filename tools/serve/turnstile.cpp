#include "tools/serve/turnstile.h"

namespace ingot {

Turnstile::Pass::Pass(Turnstile& turnstile, const std::function<void()>& check)
    : turnstile_(turnstile) {
  constexpr std::chrono::milliseconds kBetweenChecks(100);
  std::unique_lock lock(turnstile.mutex_);
  if (turnstile.free_ > 0) {
    --turnstile.free_;
    return;
  }
  Waiter waiter;
  const auto place = turnstile.waiters_.insert(turnstile.waiters_.end(), &waiter);
  try {
    while (!waiter.wake.wait_for(lock, kBetweenChecks, [&] { return waiter.admitted; })) check();
  } catch (...) {
    turnstile.waiters_.erase(place);
    throw;
  }
}

Turnstile::Pass::~Pass() {
  const std::lock_guard lock(turnstile_.mutex_);
  if (turnstile_.waiters_.empty()) {
    ++turnstile_.free_;
    return;
  }
  Waiter& next = *turnstile_.waiters_.front();
  turnstile_.waiters_.pop_front();
  next.admitted = true;
  next.wake.notify_one();
}

}  // namespace ingot
