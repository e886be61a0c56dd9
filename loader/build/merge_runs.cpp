#include "loader/build/merge_runs.h"

#include "loader/build/add_table.h"
#include "loader/build/statement_counter.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_filters.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

constexpr const char* kPhase = "merge statements";

// The merged rows of one task, and the runs of their counts.
using IndexTaskResult = std::pair<Table, std::vector<Table>>;

struct CountsTaskResult {
  Table rows;
  std::vector<uint64_t> by_status;
  // The rows of one graph may straddle two tasks, so the first and last graph are recorded.
  uint64_t graphs = 0;
  Id first_graph = kDefaultGraph;
  Id last_graph = kDefaultGraph;

  void Add(const Row& row) {
    const auto [position, id, status, statements] = row;
    if (position == kPredicate) by_status[status] += statements;
    if (position != kGraph || id == last_graph) return;
    if (graphs++ == 0) first_graph = id;
    last_graph = id;
  }

  static auto Fields(auto& self) {
    return std::tie(self.rows, self.by_status, self.graphs, self.first_graph, self.last_graph);
  }
};

IndexTaskResult MergeStatements(const MergeInput& input, bool with_counts, Task& task,
                                Progress& progress) {
  DistinctRows distinct;
  KeyRangeWriter writer(input.range, task.new_file());
  std::optional<StatementCounter> counter;
  if (with_counts) counter.emplace(task.new_file(), input.spare_memory);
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

CountsTaskResult SumCounts(const MergeInput& input, Task& task, Progress& progress) {
  SummedRows sums;
  KeyRangeWriter writer(input.range, task.new_file());
  CountsTaskResult result;
  result.by_status.resize(1U << kStatusBits);
  ReadRows(input, progress, [&](RowSpan rows) {
    const RowSpan written = writer.Add(sums.Filter(rows));
    for (size_t i = 0; i < written.size; ++i) result.Add(written[i]);
    return !writer.done();
  });
  result.rows = std::move(writer).Finish();
  return result;
}

void MergeCounts(Workspace& workspace, std::vector<Table> runs, Manifest& manifest) {
  const std::string name(kCountsTable);
  ExternalMerge merge(workspace,
                      {.name = name, .phase = kPhase, .detail = name, .runs = std::move(runs)});
  const auto sum_range = [&](const MergeInput& input, Task& task) {
    return SumCounts(input, task, workspace.job().progress());
  };
  Table table;
  manifest.statements = manifest.read_only = manifest.inferred = manifest.graphs = 0;
  Id last_graph = kDefaultGraph;
  for (CountsTaskResult& result : std::move(merge).Run<CountsTaskResult>(sum_range)) {
    const auto count_of = [&](Status status) {
      return result.by_status[static_cast<size_t>(status)];
    };
    manifest.statements += count_of(Status::kReadOnly) + count_of(Status::kExplicit);
    manifest.read_only += count_of(Status::kReadOnly);
    manifest.inferred += count_of(Status::kInferred);
    if (result.graphs > 0) {
      manifest.graphs += result.graphs - (result.first_graph == last_graph ? 1 : 0);
      last_graph = result.last_graph;
    }
    table.Append(std::move(result.rows));
  }
  AddTable(workspace, name, table, manifest);
}

}  // namespace

void MergeIndex(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Manifest& manifest) {
  const bool with_counts = name == "pso";
  ExternalMerge merge(
      workspace,
      {.name = "index/" + name, .phase = kPhase, .detail = name, .runs = std::move(runs)});
  const auto merge_range = [&](const MergeInput& input, Task& task) {
    return MergeStatements(input, with_counts, task, workspace.job().progress());
  };
  Table table;
  std::vector<Table> counts;
  for (auto& [rows, count_runs] : std::move(merge).Run<IndexTaskResult>(merge_range)) {
    table.Append(std::move(rows));
    std::ranges::move(count_runs, std::back_inserter(counts));
  }
  AddTable(workspace, name, table, manifest);
  if (with_counts) MergeCounts(workspace, std::move(counts), manifest);
}

void MergeRuns(Workspace& workspace, std::vector<IndexRuns> indexes, Manifest& manifest) {
  for (IndexRuns& index : indexes) {
    MergeIndex(workspace, std::string(index.order->name), std::move(index.runs), manifest);
  }
}

}  // namespace ingot
