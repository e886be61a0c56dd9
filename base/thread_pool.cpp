#include "base/thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <exception>
#include <list>

#include "base/error.h"
#include "base/mutex.h"
#include "base/stopwatch.h"
#include "base/thread.h"

namespace ingot {

// The pool's own threads, and the queue of loops that want their help.
class ThreadPool::Workers {
 public:
  explicit Workers(size_t max_threads) : max_threads_(max_threads) {}

  ~Workers() {
    std::list<Thread> threads;  // Joined after the lock is released.
    const MutexLock lock(mutex_);
    stopping_ = true;
    threads.swap(threads_);
    queued_.NotifyAll();
  }

  // Calls `work(0)` here, and `work(1)` to `work(workers - 1)` on the threads that become free
  // before that call returns. Requires: `work` does not throw.
  void Run(size_t workers, const std::function<void(size_t)>& work) {
    const Stopwatch stopwatch;
    Loop loop{.work = work, .workers = workers};
    {
      const MutexLock lock(mutex_);
      StartThreads(workers - 1);
      queue_.push_back(&loop);
      has_work_ = true;
    }
    queued_.NotifyAll();
    work(0);
    {
      const MutexLock lock(mutex_);
      Dequeue(loop);
    }
    SpinBriefly([&] { return loop.running == 0; });
    const MutexLock lock(mutex_);
    while (loop.running > 0) finished_.Wait(mutex_);
    seconds_ += stopwatch.seconds();
  }

  double seconds() const {
    const MutexLock lock(mutex_);
    return seconds_;
  }

 private:
  // The counters change only while `mutex_` is held.
  struct Loop {
    const std::function<void(size_t)>& work;
    size_t workers;
    size_t next_worker = 1;
    std::atomic<size_t> running = 0;
  };

  void StartThreads(size_t wanted) REQUIRES(mutex_) {
    try {
      while (threads_.size() < std::min(wanted, max_threads_)) {
        threads_.emplace_back([this] { Serve(); });
      }
    } catch (const Error&) {
      // The system allows no more threads. Every loop gives the same result with fewer.
      max_threads_ = threads_.size();
    }
  }

  void Dequeue(Loop& loop) REQUIRES(mutex_) {
    std::erase(queue_, &loop);
    has_work_ = !queue_.empty();
  }

  void Serve() {
    const MutexLock lock(mutex_);
    while (true) {
      while (queue_.empty() && !stopping_) queued_.Wait(mutex_);
      if (stopping_) return;
      Loop& loop = *queue_.front();
      const size_t worker = loop.next_worker++;
      if (loop.next_worker == loop.workers) Dequeue(loop);
      ++loop.running;
      {
        const MutexUnlock unlock(mutex_);
        loop.work(worker);
      }
      if (--loop.running == 0) finished_.NotifyAll();
      // Loops often follow each other closely.
      const MutexUnlock unlock(mutex_);
      SpinBriefly([&] { return has_work_.load(); });
    }
  }

  mutable Mutex mutex_;
  ConditionVariable queued_;
  ConditionVariable finished_;
  size_t max_threads_ GUARDED_BY(mutex_);
  std::list<Thread> threads_ GUARDED_BY(mutex_);
  std::deque<Loop*> queue_ GUARDED_BY(mutex_);
  bool stopping_ GUARDED_BY(mutex_) = false;
  double seconds_ GUARDED_BY(mutex_) = 0;
  std::atomic<bool> has_work_ = false;  // Lets a spinning thread watch `queue_` without the lock.
};

ThreadPool::ThreadPool(size_t count)
    : count_(std::max<size_t>(count, 1)), workers_(std::make_unique<Workers>(count_ - 1)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::ForEach(size_t tasks, size_t workers,
                         const std::function<void(size_t, size_t)>& task) {
  workers = std::min({workers, tasks, count_});
  if (workers <= 1) {
    for (size_t index = 0; index < tasks; ++index) task(index, 0);
    return;
  }
  std::atomic<size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  workers_->Run(workers, [&](size_t worker) {
    try {
      for (size_t index = 0; !failed && (index = next++) < tasks;) task(index, worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

double ThreadPool::parallel_seconds() const { return workers_->seconds(); }

bool SpinBriefly(const std::function<bool()>& ready) {
  constexpr double kSeconds = 300e-6;
  for (const Stopwatch waited; waited.seconds() < kSeconds; sched_yield()) {
    if (ready()) return true;
  }
  return false;
}

}  // namespace ingot
