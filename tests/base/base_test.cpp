#include <gtest/gtest.h>

#include <atomic>

#include "base/job.h"
#include "base/path.h"

namespace ingot {
namespace {

TEST(Units, SizesAndCountsReadAsUsersWriteThem) {
  EXPECT_EQ(ParseSize("1.5G"), 1536 * kMiB);
  EXPECT_EQ(ParseSize("64 MiB"), 64 * kMiB);
  EXPECT_EQ(ParseCount("20m"), 20'000'000);
  for (const char* bad : {"", "-1", "1.5", "12x", "G", "1e3", "nan", "99999999999T"}) {
    EXPECT_FALSE(ParseSize(bad)) << bad;
  }
  EXPECT_EQ(FormatCount(1'002'003), "1,002,003");
  EXPECT_EQ(FormatSizeOption(100 * kMiB + 1), "101M");
  EXPECT_EQ(FormatDuration(119.7), "2 min 0 s");
}

TEST(Path, ParentsAndNamesIgnoreTrailingSlashes) {
  EXPECT_EQ(ParentPath("a/b//"), "a");
  EXPECT_EQ(ParentPath("/a"), "/");
  EXPECT_EQ(ParentPath("a"), ".");
  EXPECT_EQ(BaseName("a/b/"), "b");
  EXPECT_EQ(AbsolutePath("/a/./c/../b/"), "/a/b");
}

TEST(Job, TheSuggestedMemorySizeIsEnoughForAllSteps) {
  Progress progress;
  std::mt19937_64 random(1);
  const auto size = [&] { return random() % (kMiB << random() % 16); };
  int refusals = 0;
  for (int trial = 0; trial < 300; ++trial) {
    Resources resources{.threads = 1 + random() % 200, .memory_bytes = kMinMemoryBytes + size()};
    const uint64_t held = size();
    const uint64_t first = size();
    const uint64_t second = size();
    const auto run = [&] {
      Job job(LocalFileSystem(), progress, resources);
      job.ExpectMemoryNeed(std::max(first, second));
      job.ReserveMemory(held, "this");
      job.RequireMemory(first, "this");
      job.RequireMemory(second, "this");
    };
    try {
      run();
    } catch (const Error& error) {
      ++refusals;
      const std::string named = std::string(error.what()).substr(sizeof "this needs --memory");
      resources.memory_bytes = ParseSize(named.substr(0, named.find(' '))).value_or(0);
      EXPECT_NO_THROW(run()) << error.what();
    }
  }
  EXPECT_GT(refusals, 50);
}

TEST(Job, UsesNoMoreThreadsThanItsMemoryAllowsAndStopsAtTheFirstFailure) {
  Progress progress;
  EXPECT_THROW(Job(LocalFileSystem(), progress, {.memory_bytes = kMiB}), UsageError);
  Job job(LocalFileSystem(), progress, {.threads = 64, .memory_bytes = kMinMemoryBytes});
  EXPECT_EQ(job.threads().count(), 4);
  std::atomic<size_t> started = 0;
  EXPECT_THROW(job.threads().ForEach(1000, 3,
                                     [&](size_t, size_t) {
                                       ++started;
                                       throw Error("failed");
                                     }),
               Error);
  EXPECT_LE(started, 3);
}

}  // namespace
}  // namespace ingot
