#include "loader/build/merge_runs.h"

#include "loader/build/counter.h"
#include "loader/build/publish.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_filters.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

constexpr const char* kPhase = "merge statements";

struct IndexPiece {
  Table rows;
  std::vector<Table> counts;

  static auto Fields(auto& self) { return std::tie(self.rows, self.counts); }
};

struct CountsPiece {
  Table rows;
  std::vector<uint64_t> by_status;
  // The rows of one graph may end one piece and start the next.
  uint64_t graphs = 0;
  Id first_graph = kDefaultGraph;
  Id last_graph = kDefaultGraph;

  void Add(const Row& row) {
    const auto [place, id, status, statements] = row;
    if (place == kPredicate) by_status[status] += statements;
    if (place != kGraph || id == last_graph) return;
    if (graphs++ == 0) first_graph = id;
    last_graph = id;
  }

  static auto Fields(auto& self) {
    return std::tie(self.rows, self.by_status, self.graphs, self.first_graph, self.last_graph);
  }
};

IndexPiece MergeStatements(const MergeInput& input, bool counted, Task& task, Progress& progress) {
  DistinctRows distinct;
  KeyRangeWriter writer(input.range, task.new_file());
  std::optional<Counter> counter;
  if (counted) counter.emplace(task.new_file(), input.spare_memory);
  uint64_t statements = 0;
  ReadRows(input, progress, [&](RowSpan rows) {
    const RowSpan written = writer.Add(distinct.Filter(rows));
    if (counter) counter->Add(written);
    statements += written.size;
    return !writer.done();
  });
  progress.Advance(0, statements);
  return {std::move(writer).Finish(),
          counter ? std::move(*counter).Finish() : std::vector<Table>()};
}

CountsPiece SumCounts(const MergeInput& input, Task& task, Progress& progress) {
  SummedRows sums;
  KeyRangeWriter writer(input.range, task.new_file());
  CountsPiece piece;
  piece.by_status.resize(1U << kStatusBits);
  ReadRows(input, progress, [&](RowSpan rows) {
    const RowSpan written = writer.Add(sums.Filter(rows));
    for (size_t i = 0; i < written.size; ++i) piece.Add(written[i]);
    return !writer.done();
  });
  piece.rows = std::move(writer).Finish();
  return piece;
}

void MergeCounts(Workspace& workspace, std::vector<Table> runs, Manifest& manifest) {
  const std::string name(kCountsTable);
  ExternalMerge last(workspace,
                     {.name = name, .phase = kPhase, .detail = name, .runs = std::move(runs)});
  Table table;
  manifest.statements = manifest.read_only = manifest.inferred = manifest.graphs = 0;
  Id last_graph = kDefaultGraph;
  for (CountsPiece& piece :
       std::move(last).Run<CountsPiece>([&](const MergeInput&input, Task&task) {
         return SumCounts(input, task, workspace.job().progress());
       })) {
    const auto with = [&](Status status) { return piece.by_status[static_cast<size_t>(status)]; };
    manifest.statements += with(Status::kReadOnly) + with(Status::kExplicit);
    manifest.read_only += with(Status::kReadOnly);
    manifest.inferred += with(Status::kInferred);
    if (piece.graphs > 0) {
      manifest.graphs += piece.graphs - (piece.first_graph == last_graph ? 1 : 0);
      last_graph = piece.last_graph;
    }
    table.Append(std::move(piece.rows));
  }
  AddTable(workspace, name, table, manifest);
}

}  // namespace

void MergeIndex(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Manifest& manifest) {
  const bool counted = name == "pso";
  ExternalMerge last(
      workspace,
      {.name = "index/" + name, .phase = kPhase, .detail = name, .runs = std::move(runs)});
  Table table;
  std::vector<Table> counts;
  for (IndexPiece& piece : std::move(last).Run<IndexPiece>([&](const MergeInput&input, Task&task) {
         return MergeStatements(input, counted, task, workspace.job().progress());
       })) {
    table.Append(std::move(piece.rows));
    std::ranges::move(piece.counts, std::back_inserter(counts));
  }
  AddTable(workspace, name, table, manifest);
  if (counted) MergeCounts(workspace, std::move(counts), manifest);
}

}  // namespace ingot
