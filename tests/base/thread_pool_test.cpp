#include "base/thread_pool.h"

#include <gtest/gtest.h>

#include <atomic>
#include <random>
#include <vector>

#include "base/error.h"
#include "base/mutex.h"

namespace ingot {
namespace {

TEST(ThreadPool, RunsEachTaskOnceAndNeverSharesAWorkerNumber) {
  std::mt19937 random(1);
  ThreadPool pool(8);
  for (int loop = 0; loop < 300; ++loop) {
    const size_t workers = 1 + random() % 10;
    std::vector<int> calls(random() % 40);
    std::vector<std::atomic<bool>> busy(workers);
    pool.ForEach(calls.size(), workers, [&](size_t index, size_t worker) {
      EXPECT_FALSE(busy.at(worker).exchange(true));
      ++calls[index];
      busy[worker] = false;
    });
    ASSERT_EQ(calls, std::vector<int>(calls.size(), 1));
  }
}

TEST(ThreadPool, RunsAsManyTasksAtOnceAsItHasThreads) {
  constexpr size_t kThreads = 64;
  Mutex mutex;
  ConditionVariable arrived;
  size_t running = 0;
  ThreadPool(kThreads).ForEach(kThreads, kThreads, [&](size_t, size_t) {
    const MutexLock lock(mutex);
    if (++running == kThreads) arrived.NotifyAll();
    while (running < kThreads) ASSERT_TRUE(arrived.WaitFor(mutex, std::chrono::seconds(60)));
  });
}

TEST(ThreadPool, ATaskMayRunALoopOfItsOwn) {
  ThreadPool pool(4);
  std::atomic<int> calls = 0;
  pool.ForEach(20, 4,
               [&](size_t, size_t) { pool.ForEach(30, 4, [&](size_t, size_t) { ++calls; }); });
  EXPECT_EQ(calls, 600);
}

TEST(ThreadPool, RethrowsTheExceptionOfATaskAndStaysUsable) {
  ThreadPool pool(4);
  std::atomic<size_t> calls = 0;
  const auto fail = [&](size_t, size_t) {
    ++calls;
    throw UsageError("failed");
  };
  EXPECT_THROW(pool.ForEach(1000, 4, fail), UsageError);
  EXPECT_LE(calls.exchange(0), 4);
  pool.ForEach(1000, 4, [&](size_t, size_t) { ++calls; });
  EXPECT_EQ(calls, 1000);
}

}  // namespace
}  // namespace ingot
