#include "base/periodic_thread.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <random>

#include "base/stopwatch.h"

namespace ingot {
namespace {

TEST(PeriodicThread, TicksAtMostOncePerIntervalAndNeverAfterItsDestruction) {
  constexpr double kIntervalSeconds = 0.001;
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const auto min_ticks = static_cast<int>(random() % 5);
    const auto tick_microseconds = static_cast<useconds_t>(random() % 1000);
    std::atomic<int> started = 0;
    std::atomic<int> finished = 0;
    const Stopwatch elapsed;
    {
      const PeriodicThread thread(kIntervalSeconds, [&] {
        ++started;
        usleep(tick_microseconds);
        ++finished;
      });
      while (started < min_ticks) usleep(100);
    }
    const int ticks = finished;
    EXPECT_LE(ticks * kIntervalSeconds, elapsed.seconds());
    usleep(2000);
    EXPECT_EQ(started, ticks);
  }
}

TEST(PeriodicThread, DestructionDoesNotWaitForTheInterval) {
  const Stopwatch elapsed;
  {
    const PeriodicThread thread(60, [] { ADD_FAILURE(); });
    usleep(2000);
  }
  EXPECT_LT(elapsed.seconds(), 30);
}

}  // namespace
}  // namespace ingot
