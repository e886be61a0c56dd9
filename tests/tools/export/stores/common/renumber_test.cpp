#include "tools/export/stores/common/renumber.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

#include "runtime/ops/parallel_scan.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

constexpr Id kLastId = 40;
constexpr Id kFirstObjectOnly = 30;
constexpr Id kAlias = 2;

// Several objects get the same new id, which uses all 64 bits.
uint64_t NewId(Id id) { return id < kFirstObjectOnly ? id * 7 % 31 : UINT64_MAX - id % 3; }

Table TableOf(Task& task, const auto& rows) {
  RowWriter writer(task.new_file());
  for (const Row& row : rows) writer.AddRow(row);
  return std::move(writer).Finish();
}

TEST(Renumber, BothMethodsAgreeWithAModelForEveryOrderAndGraphOption) {
  const TestFolder folder{TestFolder::kInMemory};
  Progress progress;
  Job job(LocalFileSystem(), progress, {3, kMinMemoryBytes, folder.path()});
  std::mt19937_64 random(1);
  const IndexOrder& pos = *FindIndexOrder("pos");
  for (uint64_t round = 0; round < 56; ++round) {
    SCOPED_TRACE(round);
    Workspace workspace(
        job,
        {.max_fan_in = 3, .min_task_items = 100, .max_map_bytes = round % 2 == 0 ? 0 : UINT64_MAX});
    const IndexOrder& order = kIndexOrders[round % std::size(kIndexOrders)];
    std::set<Row> rows;
    for (uint64_t i = round == 0 ? 0 : 600; i > 0; --i) {
      rows.insert(
          order.ToRow({1 + random() % 9, 1 + random() % 3, 25 + random() % 16, random() % 4},
                      static_cast<Status>(random() % 3)));
    }
    std::vector<Row> id_map;
    for (Id id = 1; id <= kLastId; ++id) id_map.push_back({id, NewId(id)});
    Task task(workspace.scratch());
    const Table table = TableOf(task, rows);
    const TableReader reader(job.files(), table);
    Selection selection = Selection::All(reader, order);
    selection.merge_graphs = random() % 3 == 0;
    if (random() % 3 == 0) selection.graph = random() % 3;
    if (random() % 3 == 0) selection.inferred_graph = 5;
    const bool keeps_status = random() % 2 == 0;

    std::map<IdStatement, Status> model;
    for (const Row& row : rows) {
      IdStatement ids = order.ToStatement(row);
      const Status status = StatusOf(row.back());
      const bool moved = status == Status::kInferred && selection.inferred_graph;
      if (!moved && selection.graph && ids[kGraph] != selection.graph) continue;
      if (selection.merge_graphs || ids[kGraph] == kAlias) ids[kGraph] = kDefaultGraph;
      if (moved) ids[kGraph] = 5;
      for (Id& id : ids) id = NewId(id);
      Status& lowest = model.try_emplace(ids, status).first->second;
      lowest = keeps_status ? std::min(lowest, status) : Status::kExplicit;
    }
    std::set<Row> expected;
    for (const auto& [ids, status] : model) expected.insert(pos.ToRow(ids, status));

    std::vector<Row> actual;
    ForEachRow(job,
               Renumber(workspace, selection,
                        {.name = "test",
                         .id_map = TableOf(task, id_map),
                         .default_graph_alias = kAlias,
                         .keeps_status = keeps_status,
                         .order = pos}),
               [&](const Row& row) { actual.push_back(row); });
    EXPECT_TRUE(std::ranges::equal(actual, expected));
  }
}

}  // namespace
}  // namespace ingot
