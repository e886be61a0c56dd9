#include "tools/export/stores/nativestore/btree.h"

#include <gtest/gtest.h>

#include "base/table/row_table.h"
#include "tests/support/folders.h"
#include "tests/tools/export/stores/nativestore/store_reader.h"

namespace ingot::nativestore {
namespace {

// Deals the statements out to `run_count` runs, so that tasks start at arbitrary places in a node.
void CheckTreeOfSize(uint32_t size, uint32_t run_count, uint64_t task_items) {
  SCOPED_TRACE(size);
  const TestFolder temp(TestFolder::kInMemory);
  Progress progress;
  Job job(LocalFileSystem(), progress, {2, kMinMemoryBytes, temp.path()});
  Workspace workspace(job, {.min_task_items = task_items});
  const IndexOrder& order = *FindIndexOrder("pos");
  std::vector<StoredRecord> expected;
  for (uint32_t i = 0; i < size; ++i) {
    expected.push_back({INT32_MAX - i % 5, 1 + i / 100, 1 + i, INT32_MAX * (i % 2), i % 3 % 2});
  }
  const auto write_run = [&](size_t run, Task& task) {
    RowWriter writer(task.new_file());
    for (size_t i = run; i < size; i += run_count) {
      const auto [s, p, o, g, flag] = expected[i];
      writer.AddRow(order.ToRow({s, p, o, g}, flag == 1 ? Status::kExplicit : Status::kInferred));
    }
    return std::move(writer).Finish();
  };
  StoreFolder folder(workspace);
  WriteTree(workspace, order,
            workspace.stages().Run<Table>({.name = "runs", .tasks = run_count}, write_run), false,
            folder);
  EXPECT_FALSE(folder.FindDamage(folder.path()));
  EXPECT_TRUE(ReadTree(folder.path(), "triples-posc") == expected);
  if (size > 0) {
    EXPECT_EQ(folder.RecordedSizes()["triples-posc.dat"], TreeFileBytes(size));
  }
}

TEST(NativeStoreTree, IsValidAtEverySizeUpToThreeLeaves) {
  for (uint32_t size = 0; size <= 3 * 98 + 1; ++size) CheckTreeOfSize(size, 1, 1000);
}

TEST(NativeStoreTree, IsValidWhereALevelGainsANode) {
  for (const uint32_t boundary : {7U * 98, 97U * 98, 98U * 98, 2U * 98 * 98}) {
    for (uint32_t size = boundary - 2; size <= boundary + 1; ++size) CheckTreeOfSize(size, 3, 100);
  }
}

// Each run of one row is a possible start of a task.
TEST(NativeStoreTree, ATaskMayStartAtASeparatorOrOnEitherSideOfIt) {
  for (uint32_t size = 98; size <= 104; ++size) CheckTreeOfSize(size, size, 1);
}

}  // namespace
}  // namespace ingot::nativestore
