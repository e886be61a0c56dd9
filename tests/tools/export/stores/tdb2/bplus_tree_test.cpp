#include "tools/export/stores/tdb2/bplus_tree.h"

#include <gtest/gtest.h>

#include <random>

#include "base/path.h"
#include "tests/support/folders.h"
#include "tests/tools/export/stores/tdb2/tree_reader.h"

namespace ingot::tdb2 {
namespace {

TEST(Tdb2Tree, HoldsItsRecordsAtEverySizeAroundAFullPage) {
  struct Case {
    size_t fields;
    uint64_t records;
    int height;
  };
  const TestFolder temp{TestFolder::kInMemory};
  Progress progress;
  Job job(LocalFileSystem(), progress, {3, kMinMemoryBytes, temp.path()});
  std::mt19937_64 random(1);
  for (const auto& [fields, count, height] : {Case{3, 0, 1},
                                              {3, 1, 1},
                                              {3, 341, 1},
                                              {3, 342, 1},
                                              {3, 683, 1},
                                              {4, 255, 1},
                                              {4, 256, 1},
                                              {4, 57'630, 1},
                                              {4, 57'631, 2},
                                              {3, 99'573, 2}}) {
    SCOPED_TRACE(count);
    Workspace workspace(job, {.max_fan_in = 3, .min_task_items = 50});
    Task task(workspace.scratch());
    std::vector<Record> expected;
    TreeInput tree{.name = "tree", .format = {.fields = fields, .key_fields = fields}};
    std::vector<std::unique_ptr<RowWriter>> runs;
    while (runs.size() < 5) runs.push_back(std::make_unique<RowWriter>(task.new_file()));
    for (uint64_t i = 0; i < count; ++i) {
      // In a record of four fields, neighbours differ only in the lowest bits.
      const Row row =
          fields == 3 ? Row{i / 7, i, random()} : Row{1, i / 3, 0, UINT64_MAX - 2 + i % 3};
      runs[random() % runs.size()]->AddRow(row);
      expected.emplace_back(row.data(), row.data() + fields);
    }
    for (const auto& run : runs) tree.runs.push_back(std::move(*run).Finish());
    StoreFolder folder(workspace);
    WriteTree(workspace, folder, std::move(tree));
    EXPECT_FALSE(folder.FindDamage(folder.path()));
    const TreeReader reader(JoinPath(folder.path(), DataFile("tree")), fields, fields);
    EXPECT_TRUE(reader.records() == expected);
    EXPECT_EQ(reader.height(), height);
  }
}

}  // namespace
}  // namespace ingot::tdb2
