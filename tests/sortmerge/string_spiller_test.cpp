#include "sortmerge/string_spiller.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "sortmerge/string_merger.h"
#include "tests/support/random_tables.h"

namespace ingot {
namespace {

using Strings = std::vector<std::string>;

// Returns strings in random order. Unless they must be distinct and without zero bytes, they also
// include empty strings.
Strings SpillerInput(uint32_t seed, size_t count, bool distinct_without_zeros) {
  Strings strings = RandomStrings(seed, count);
  std::mt19937 random(seed);
  if (distinct_without_zeros) {
    std::ranges::sort(strings);
    strings.erase(std::unique(strings.begin(), strings.end()), strings.end());
  } else {
    for (std::string& text : strings) {
      std::ranges::replace(text, '\1', '\0');
      if (random() % 50 == 0) text.clear();
    }
  }
  std::ranges::shuffle(strings, random);
  return strings;
}

Strings MergedStrings(const std::vector<Table>& runs) {
  std::vector<TableReader> readers;
  readers.reserve(runs.size());
  for (const Table& run : runs) readers.emplace_back(LocalFileSystem(), run);
  Strings strings;
  for (StringMerger merger(readers, "", 0); !merger.AtEnd(); merger.Next()) {
    strings.emplace_back(merger.cursor().text());
  }
  return strings;
}

Strings DrainedStrings(StringSpiller& spiller, size_t limit = SIZE_MAX) {
  Strings strings;
  spiller.Drain([&](std::string_view text) {
    strings.emplace_back(text);
    return strings.size() < limit;
  });
  return strings;
}

TEST(StringSpiller, MergedRunsEqualASortedVectorAndTheMemoryLimitHolds) {
  constexpr uint64_t kLimits[] = {1, 3000, 50'000, 200'000, kGiB};
  for (uint32_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const TestFolder folder(TestFolder::kInMemory);
    const uint64_t limit = kLimits[seed % 5];
    const bool distinct = seed % 2 == 0;
    Strings strings = SpillerInput(seed, limit <= 3000 ? 5 * seed : 200 * seed, distinct);
    // Without the exception for a single string, the account would throw.
    MemoryAccount account(std::max<uint64_t>(limit, 1000));
    StringSpiller spiller(
        NewFileIn(folder),
        {.memory_bytes = limit, .account = &account, .distinct_without_zeros = distinct});
    uint64_t total_bytes = 0;
    for (const std::string& text : strings) {
      spiller.Add(text);
      total_bytes += text.size();
      ASSERT_GE(account.used(), spiller.bytes());
    }
    const std::vector<Table> runs = spiller.Finish();
    EXPECT_EQ(account.used(), 0);
    EXPECT_GE(runs.size(), total_bytes / account.limit());
    std::ranges::sort(strings);
    ASSERT_TRUE(MergedStrings(runs) == strings);
  }
}

TEST(StringSpiller, TheTopKStringsSurviveWithOrWithoutSpills) {
  constexpr size_t kTopK[] = {0, 1, 100, 700, 5000};
  for (uint32_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const TestFolder folder(TestFolder::kInMemory);
    const bool distinct = seed % 2 == 0;
    const bool spills = seed >= 10;
    Strings strings = SpillerInput(seed, 3000, distinct);
    const size_t top_k = kTopK[seed % 5];
    StringSpiller spiller(NewFileIn(folder), {.memory_bytes = spills ? 25'000 : kGiB,
                                              .distinct_without_zeros = distinct,
                                              .top_k = top_k});
    for (const std::string& text : strings) spiller.Add(text);
    ASSERT_TRUE(spills || !spiller.has_runs());
    Strings found = spills ? MergedStrings(spiller.Finish()) : DrainedStrings(spiller);
    if (spills) found.resize(std::min(found.size(), top_k));
    std::ranges::sort(strings);
    strings.resize(std::min(strings.size(), top_k));
    ASSERT_TRUE(found == strings);
  }
}

TEST(StringSpiller, AnOversizedStringGetsItsOwnRunAndItsMemoryIsReleased) {
  const TestFolder folder;
  MemoryAccount account(kMiB + kKiB);
  StringSpiller spiller(NewFileIn(folder), {.memory_bytes = 10'000, .account = &account});
  const std::string large(kMiB, 'b');
  spiller.Add("c");
  spiller.Add(large);
  spiller.Add("a");
  EXPECT_LE(account.used(), 10'000);
  const std::vector<Table> runs = spiller.Finish();
  EXPECT_EQ(runs.size(), 3);
  EXPECT_TRUE(MergedStrings(runs) == (Strings{"a", large, "c"}));
}

TEST(StringSpiller, CanBeReusedAfterAFailedAddAnEarlyStopAndASpill) {
  const TestFolder folder;
  MemoryAccount account(1000);
  StringSpiller spiller(NewFileIn(folder), {.account = &account});
  for (const char* text : {"c", "a", "b"}) spiller.Add(text);
  EXPECT_THROW(spiller.Add(std::string(1000, 'x')), Error);
  EXPECT_EQ(DrainedStrings(spiller, 2), (Strings{"a", "b"}));
  EXPECT_EQ(account.used(), 0);

  for (const char* text : {"e", "d"}) spiller.Add(text);
  Strings observed;
  spiller.Spill([&](std::string_view text) { observed.emplace_back(text); });
  EXPECT_EQ(observed, (Strings{"d", "e"}));
  spiller.Add("discarded");
  spiller.ClearBuffer();
  EXPECT_EQ(MergedStrings(spiller.Finish()), observed);
  EXPECT_TRUE(spiller.Finish().empty());
}

}  // namespace
}  // namespace ingot
