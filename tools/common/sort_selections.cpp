#include "tools/common/sort_selections.h"

#include "runtime/ops/external_merge.h"

namespace ingot {
namespace {

// The memory for a cursor, a writer and their buffers.
constexpr uint64_t kTaskBytes = 2 * kMiB;
// Longer runs cost more time in the sort than they save in the merge.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 22;
// The record of a task and its run stays in memory until the job ends. A few of them fit in the
// program's own overhead.
constexpr uint64_t kRecordBytesPerTask = 512;
constexpr uint64_t kMaxUncountedTasks = 128;

struct SpillBudget {
  SpillBudget(Job& job, uint64_t emitter_bytes) {
    job.RequireMemory(emitter_bytes + 2 * kTaskBytes, "sorting the statements");
    const uint64_t memory = job.memory() - emitter_bytes;
    workers = std::clamp<uint64_t>(memory / (4 * kTaskBytes), 1, job.threads().count());
    spiller_bytes = memory / workers - kTaskBytes;
  }

  size_t workers;
  uint64_t spiller_bytes;  // For each worker.
};

}  // namespace

ParallelScan ScanSelection(Workspace& workspace, const Selection& selection,
                           const std::string& name, const std::string& phase,
                           uint64_t shared_bytes) {
  return {workspace,
          selection.table->table(),
          {.name = name,
           .phase = phase,
           .first = selection.begin,
           .end = selection.end,
           .shared_bytes = shared_bytes}};
}

std::vector<Table> SpillSelections(Workspace& workspace, const std::string& name,
                                   const std::vector<Selection>& selections,
                                   const std::function<RowEmitter()>& new_emitter,
                                   uint64_t emitter_bytes) {
  Job& job = workspace.job();
  uint64_t all_rows = 0;
  for (const Selection& selection : selections) all_rows += selection.rows();
  const auto task_rows = workspace.stages().Memoize<uint64_t>(name + "/runs/plan", [&] {
    const SpillBudget budget(job, emitter_bytes);
    const uint64_t rows_per_worker =
        std::max(all_rows / budget.workers + 1, workspace.tuning().min_task_items);
    return std::min({budget.spiller_bytes / (2 * sizeof(Row)), kMaxRunRows, rows_per_worker});
  });
  if (const uint64_t tasks = all_rows / task_rows; tasks > kMaxUncountedTasks) {
    job.ReserveMemory(tasks * kRecordBytesPerTask, "the list of sorted runs");
  }
  const SpillBudget budget(job, emitter_bytes);
  const uint64_t spiller_bytes = std::min(budget.spiller_bytes, task_rows * 2 * sizeof(Row));
  std::vector<Selection> ranges;
  for (const Selection& selection : selections) {
    const uint64_t count = (selection.rows() + task_rows - 1) / task_rows;
    for (uint64_t i = 0; i < count; ++i) {
      Selection& range = ranges.emplace_back(selection);
      range.begin = RangeStart(selection.begin, selection.end, i, count);
      range.end = RangeStart(selection.begin, selection.end, i + 1, count);
    }
  }
  const auto spill = [&](size_t index, Task& task) {
    const Selection& range = ranges[index];
    RowSpiller spiller = RowSpiller::ForSort(task.new_file(), spiller_bytes, all_rows);
    const RowEmitter emit_rows = new_emitter();
    RowCursor cursor(*range.table);
    range.ForEach(cursor, range.begin, range.end,
                  [&](const IdStatement& ids, Status status) { emit_rows(ids, status, spiller); });
    return std::move(spiller).Finish();
  };
  const Stage stage{name + "/runs", "sort", "", ranges.size(), budget.workers};
  return Flatten(workspace.stages().Run<std::vector<Table>>(stage, spill));
}

Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowEmitter()>& new_emitter, uint64_t emitter_bytes) {
  return MergeDistinct(workspace, name, "merge",
                       SpillSelections(workspace, name, selections, new_emitter, emitter_bytes));
}

}  // namespace ingot
