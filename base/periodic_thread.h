#pragma once

// A background thread that calls a function at a fixed interval, such as to report progress.

#include <functional>

#include "base/mutex.h"
#include "base/thread.h"

namespace ingot {

class PeriodicThread {
 public:
  // Waits `interval_seconds` before each call of `tick`. Throws what Thread throws.
  // Requires: `tick` does not throw.
  PeriodicThread(double interval_seconds, std::function<void()> tick);
  // Waits for a call that is in progress, but not for the rest of the interval.
  ~PeriodicThread();

 private:
  // Returns false as soon as the thread must stop.
  bool Sleep(double seconds);

  Mutex mutex_;
  ConditionVariable wake_;
  bool stopping_ GUARDED_BY(mutex_) = false;
  Thread thread_;  // Declared last, so that it is joined before the other members are destroyed.
};

}  // namespace ingot
