#include "runtime/ops/parallel_scan.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tests/support/random_tables.h"

namespace ingot {
namespace {

class ParallelScanTest : public testing::Test {
 protected:
  TestFolder inputs_{TestFolder::kInMemory};
  TestFolder temp_{TestFolder::kInMemory};
  Progress progress_;
  Job job_{LocalFileSystem(), progress_, {3, kMinMemoryBytes, temp_.path()}};
};

TEST(RangeStart, RangesCoverEverythingAndDifferInSizeByAtMostOne) {
  for (const uint64_t size : {uint64_t{0}, uint64_t{3}, uint64_t{1000}, UINT64_MAX - 5}) {
    for (const uint64_t count : {1U, 2U, 7U, 64U}) {
      const auto start = [&](uint64_t index) { return RangeStart(5, 5 + size, index, count); };
      EXPECT_EQ(start(0), 5);
      EXPECT_EQ(start(count), 5 + size);
      for (uint64_t i = 0; i < count; ++i) EXPECT_LE(start(i + 1) - start(i) - size / count, 1);
    }
  }
}

TEST_F(ParallelScanTest, TasksReadExactlyTheRequestedRowsInOrder) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Table table = WriteRows(inputs_, RandomRows(seed, 500 * seed));
    std::vector<Row> model = ReadAllRows(table);
    ScanOptions options{.name = "scan"};
    if (seed % 2 != 0) {
      model.resize(options.end = 1 + random() % model.size());
      options.first = random() % options.end;
      model.erase(model.begin(), model.begin() + static_cast<ptrdiff_t>(options.first));
    }
    Workspace workspace(job_, {.min_task_items = 100});
    const std::vector<Table> runs =
        ParallelScan(workspace, table, options).MakeRuns([](const ScanRange& range, Task& task) {
          RowWriter writer(task.new_file());
          range.ForEachRowBatch([&](RowSpan rows) { writer.Add(rows); });
          return std::vector{std::move(writer).Finish()};
        });
    EXPECT_EQ(runs.size() > 1, model.size() > 100);
    ASSERT_TRUE(ReadAllRows(Concatenate(runs)) == model);
  }
}

TEST_F(ParallelScanTest, EachStringIsVisitedOnceWithItsOrdinal) {
  std::vector<std::string> model = RandomStrings(1, 2000);
  const Table table = WriteStrings(inputs_, model, {.block_bytes = 700});
  std::ranges::sort(model);
  Workspace workspace(job_, {.min_task_items = 50});
  const ParallelScan scan(workspace, table, {.name = "scan"});
  const auto collect = [&](const ScanRange& range, Task&) {
    std::vector<std::string> strings;
    range.ForEachString([&](uint64_t ordinal, std::string_view text) {
      EXPECT_EQ(text, model.at(ordinal));
      strings.emplace_back(text);
    });
    return strings;
  };
  EXPECT_TRUE(Flatten(scan.Run<std::vector<std::string>>(collect)) == model);
}

TEST_F(ParallelScanTest, AStringThatDoesNotFitInMemoryIsRejectedBeforeAnyTaskRuns) {
  Table table = WriteStrings(inputs_, {"a"});
  table.largest_block = kMinMemoryBytes / 4;
  Workspace workspace(job_);
  EXPECT_THROW(ParallelScan(workspace, table, {.name = "scan"}), Error);
}

}  // namespace
}  // namespace ingot
