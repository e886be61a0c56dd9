#include "runtime/ops/external_merge.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "sortmerge/row_spiller.h"
#include "tests/support/random_tables.h"

namespace ingot {
namespace {

class ExternalMergeTest : public testing::Test {
 protected:
  using Origins = std::vector<std::pair<std::string, uint64_t>>;

  // Writes `count` runs that the workspace does not own, and adds their strings to `model`.
  std::vector<Table> WriteStringRuns(uint64_t count, Origins& model) {
    std::vector<Table> runs;
    for (uint64_t run = 0; run < count; ++run) {
      const std::vector<std::string> strings = RandomStrings(count * 100 + run, run % 4 * 60);
      runs.push_back(WriteStrings(inputs_, strings, {.block_bytes = 500}));
      for (const std::string& text : strings) model.emplace_back(text, run);
    }
    std::ranges::sort(model);
    return runs;
  }

  // Returns the strings of `tables` with their tags. Equal strings are ordered by tag.
  static Origins ReadTagged(const std::vector<Table>& tables) {
    Origins found;
    for (const Table& table : tables) {
      const TableReader reader(LocalFileSystem(), table);
      StringCursor cursor(reader);
      for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
        found.emplace_back(cursor.text(), cursor.tag());
      }
    }
    if (tables.size() == 1) {
      EXPECT_TRUE(std::ranges::is_sorted(found, {}, &Origins::value_type::first));
    }
    std::ranges::sort(found);
    return found;
  }

  // Writes `rows` as runs of 400 rows that belong to `workspace`.
  static std::vector<Table> SpillRows(Workspace& workspace, const std::vector<Row>& rows) {
    return workspace.stages().Run<std::vector<Table>>(
        {.name = "spill", .tasks = 1}, [&](size_t, Task& task) {
          RowSpiller spiller(task.new_file(), 400 * 2 * sizeof(Row));
          for (const Row& row : rows) spiller.Add(row);
          return std::move(spiller).Finish();
        })[0];
  }

  TestFolder inputs_{TestFolder::kInMemory};
  TestFolder temp_{TestFolder::kInMemory};
  Progress progress_;
  Job job_{LocalFileSystem(), progress_, {3, kMinMemoryBytes, temp_.path()}};
};

TEST_F(ExternalMergeTest, DistinctRowsEqualTheModelAtAnyFanInAndTheRunsAreReleased) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Workspace workspace(job_, {.max_fan_in = 2 + seed % 3 * 3, .min_task_items = 300});
    std::vector<Row> rows = RandomRows(seed, 400 * seed);
    const std::vector<Table> runs = SpillRows(workspace, rows);
    ASSERT_EQ(runs.size(), seed);
    const Table merged = MergeDistinct(workspace, "merge", "", runs);

    std::ranges::sort(rows);
    const auto same_key = [](Row a, Row b) {
      a.back() >>= kRowFlagBits;
      b.back() >>= kRowFlagBits;
      return a == b;
    };
    rows.erase(std::unique(rows.begin(), rows.end(), same_key), rows.end());
    ASSERT_TRUE(ReadAllRows(merged) == rows);
    for (const std::string& path : PathsOf(runs))
      EXPECT_FALSE(workspace.checkpointer().OwnsFile(path));
  }
}

TEST_F(ExternalMergeTest, EachStringKeepsItsOriginThroughAnyNumberOfPasses) {
  for (uint64_t count = 0; count < 12; ++count) {
    SCOPED_TRACE(count);
    Workspace workspace(job_, {.max_fan_in = 2 + count % 2, .min_task_items = 40});
    Origins model;
    const Table merged = MergeStrings(workspace, "merge", "", WriteStringRuns(count, model));
    ASSERT_TRUE(ReadTagged({merged}) == model);
    if (count > 3) {
      EXPECT_GT(merged.parts.size(), 1);  // The final pass had several tasks.
    }
  }
}

TEST_F(ExternalMergeTest, TakeRunsReturnsNoMoreRunsThanTheFanIn) {
  Workspace workspace(job_, {.max_fan_in = 3, .min_task_items = 40});
  Origins model;
  const std::vector<Table> runs = ExternalMerge(workspace, {.name = "merge",
                                                            .items = ItemKind::kStrings,
                                                            .runs = WriteStringRuns(20, model)})
                                      .TakeRuns();
  EXPECT_EQ(runs.size(), 3);
  EXPECT_TRUE(ReadTagged(runs) == model);
}

TEST_F(ExternalMergeTest, OneTaskCanReadEverythingAndTheRunsCanBeKept) {
  Workspace workspace(job_, {.max_fan_in = 2, .min_task_items = 100});
  const std::vector<Table> runs = SpillRows(workspace, RandomRows(1, 3000));
  ExternalMerge merge(workspace,
                      {.name = "merge", .runs = runs, .keep_runs = true, .in_one_task = true});
  const auto count_rows = [&](const MergeInput& input, Task&) {
    uint64_t count = 0;
    ReadRows(input, progress_, [&](RowSpan rows) {
      count += rows.size;
      return true;
    });
    return count;
  };
  EXPECT_EQ(std::move(merge).Run<uint64_t>(count_rows), std::vector<uint64_t>{3000});
  for (const std::string& path : PathsOf(runs))
    EXPECT_TRUE(workspace.checkpointer().OwnsFile(path));
}

}  // namespace
}  // namespace ingot
