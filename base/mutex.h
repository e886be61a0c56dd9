#pragma once

// A mutex, a scoped lock and a condition variable with clang's thread-safety attributes. A clang
// build fails if a member that is GUARDED_BY a mutex is used without it.
//
// The analysis treats a lambda as a separate function, so waits are loops without a predicate:
//   while (!ready_) changed_.Wait(mutex_);

#include <chrono>
#include <condition_variable>
#include <mutex>

#ifdef __clang__
#define INGOT_THREAD_SAFETY(attribute) __attribute__((attribute))
#else
#define INGOT_THREAD_SAFETY(attribute)
#endif

// For a data member that may be used only while `mutex` is held.
#define GUARDED_BY(mutex) INGOT_THREAD_SAFETY(guarded_by(mutex))
// For a function whose caller must hold the mutexes.
#define REQUIRES(...) INGOT_THREAD_SAFETY(requires_capability(__VA_ARGS__))
// For a function whose caller must not hold the mutexes.
#define EXCLUDES(...) INGOT_THREAD_SAFETY(locks_excluded(__VA_ARGS__))

namespace ingot {

class INGOT_THREAD_SAFETY(capability("mutex")) Mutex {
 public:
  void Lock() INGOT_THREAD_SAFETY(acquire_capability()) { mutex_.lock(); }
  void Unlock() INGOT_THREAD_SAFETY(release_capability()) { mutex_.unlock(); }
  bool TryLock() INGOT_THREAD_SAFETY(try_acquire_capability(true)) { return mutex_.try_lock(); }

  // Tells the analysis that the mutex is held, in a lambda that runs under it. Nothing is checked.
  void AssumeHeld() const INGOT_THREAD_SAFETY(assert_capability()) {}

 private:
  friend class ConditionVariable;

  std::mutex mutex_;
};

// Holds a mutex until the end of the scope.
class INGOT_THREAD_SAFETY(scoped_lockable) MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) INGOT_THREAD_SAFETY(acquire_capability(mutex)) : mutex_(mutex) {
    mutex.Lock();
  }
  MutexLock(const MutexLock&) = delete;
  ~MutexLock() INGOT_THREAD_SAFETY(release_capability()) { mutex_.Unlock(); }

 private:
  Mutex& mutex_;
};

// Releases a held mutex until the end of the scope, for work that must not block other threads.
class INGOT_THREAD_SAFETY(scoped_lockable) MutexUnlock {
 public:
  explicit MutexUnlock(Mutex& mutex) INGOT_THREAD_SAFETY(release_capability(mutex))
      : mutex_(mutex) {
    mutex.Unlock();
  }
  MutexUnlock(const MutexUnlock&) = delete;
  ~MutexUnlock() INGOT_THREAD_SAFETY(release_capability()) { mutex_.Lock(); }

 private:
  Mutex& mutex_;
};

// Both waits release `mutex` while they sleep, and may return without a notification.
class ConditionVariable {
 public:
  void Wait(Mutex& mutex) REQUIRES(mutex) {
    std::unique_lock lock(mutex.mutex_, std::adopt_lock);
    condition_.wait(lock);
    lock.release();
  }

  // Returns false if the time ran out.
  bool WaitFor(Mutex& mutex, std::chrono::duration<double> time) REQUIRES(mutex) {
    std::unique_lock lock(mutex.mutex_, std::adopt_lock);
    const bool notified = condition_.wait_for(lock, time) == std::cv_status::no_timeout;
    lock.release();
    return notified;
  }

  void NotifyOne() { condition_.notify_one(); }
  void NotifyAll() { condition_.notify_all(); }

 private:
  std::condition_variable condition_;
};

}  // namespace ingot
