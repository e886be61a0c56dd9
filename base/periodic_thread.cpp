#include "base/periodic_thread.h"

#include <chrono>
#include <utility>

namespace ingot {

PeriodicThread::PeriodicThread(double interval_seconds, std::function<void()> tick)
    : thread_([this, interval_seconds, on_tick = std::move(tick)] {
        while (Sleep(interval_seconds)) on_tick();
      }) {}

PeriodicThread::~PeriodicThread() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  wake_.NotifyOne();
}

bool PeriodicThread::Sleep(double seconds) {
  const MutexLock lock(mutex_);
  while (!stopping_) {
    if (!wake_.WaitFor(mutex_, std::chrono::duration<double>(seconds))) break;
  }
  return !stopping_;
}

}  // namespace ingot
