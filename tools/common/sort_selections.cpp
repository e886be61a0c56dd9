#include "tools/common/sort_selections.h"

#include "runtime/ops/external_merge.h"

namespace ingot {
namespace {

// The memory for a cursor, a writer and their buffers.
constexpr uint64_t kTaskBytes = 2 * kMiB;
// Longer runs cost more time in the sort than they save in the merge.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 22;

}  // namespace

std::vector<Table> SpillSelections(Workspace& workspace, const std::string& name,
                                   const std::vector<Selection>& selections,
                                   const std::function<RowEmitter()>& new_emitter,
                                   uint64_t emitter_bytes) {
  Job& job = workspace.job();
  const size_t workers = std::clamp<uint64_t>((job.memory() - emitter_bytes) / (4 * kTaskBytes), 1,
                                              job.threads().count());
  const uint64_t memory = (job.memory() - emitter_bytes) / workers - kTaskBytes;
  uint64_t all_rows = 0;
  for (const Selection& selection : selections) all_rows += selection.rows();
  const uint64_t rows_per_worker =
      std::max(all_rows / workers + 1, workspace.tuning().min_task_items);
  const uint64_t run_rows = std::min({memory / (2 * sizeof(Row)), kMaxRunRows, rows_per_worker});
  const auto task_rows =
      workspace.stages().Memoize<uint64_t>(name + "/runs/plan", [&] { return run_rows; });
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
    RowSpiller spiller = RowSpiller::ForSort(task.new_file(), run_rows * 2 * sizeof(Row), all_rows);
    const RowEmitter emit_rows = new_emitter();
    RowCursor cursor(*range.table);
    range.ForEach(cursor, range.begin, range.end,
                  [&](const IdStatement& ids, Status status) { emit_rows(ids, status, spiller); });
    return std::move(spiller).Finish();
  };
  const Stage stage{name + "/runs", "sort", "", ranges.size(), workers};
  return Flatten(workspace.stages().Run<std::vector<Table>>(stage, spill));
}

Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowEmitter()>& new_emitter, uint64_t emitter_bytes) {
  return MergeDistinct(workspace, name, "merge",
                       SpillSelections(workspace, name, selections, new_emitter, emitter_bytes));
}

}  // namespace ingot
