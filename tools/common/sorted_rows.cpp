#include "tools/common/sorted_rows.h"

#include "runtime/ops/parallel_scan.h"

namespace ingot {
namespace {

// A cursor, a writer and their buffers.
constexpr uint64_t kTaskBytes = 2 * kMiB;
// Beyond this, a longer run is no cheaper to merge than it is dearer to sort.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 22;

}  // namespace

Table SortSelections(Workspace& workspace, const std::string& name,
                     const std::vector<Selection>& selections,
                     const std::function<RowMaker()>& new_maker, uint64_t maker_bytes) {
  Job& job = workspace.job();
  const size_t workers = job.WorkersFor(4 * kTaskBytes);
  const uint64_t memory = (job.memory() - maker_bytes) / workers - kTaskBytes;
  uint64_t all_rows = 0;
  for (const Selection& selection : selections) all_rows += selection.rows();
  const uint64_t even = std::max(all_rows / workers + 1, workspace.tuning().min_task_items);
  const uint64_t run_rows = std::min({memory / (2 * sizeof(Row)), kMaxRunRows, even});
  std::vector<Selection> shares;
  for (const Selection& selection : selections) {
    const uint64_t count = (selection.rows() + run_rows - 1) / run_rows;
    for (uint64_t i = 0; i < count; ++i) {
      Selection& share = shares.emplace_back(selection);
      share.begin = ShareStart(selection.begin, selection.end, i, count);
      share.end = ShareStart(selection.begin, selection.end, i + 1, count);
    }
  }
  const auto spill = [&](size_t index, Task& task) {
    const Selection& share = shares[index];
    RowSpiller spiller(task.new_file(), run_rows * 2 * sizeof(Row));
    const RowMaker make_rows = new_maker();
    RowCursor cursor(*share.table);
    share.ForEach(cursor, share.begin, share.end,
                  [&](const IdStatement& ids, Status status) { make_rows(ids, status, spiller); });
    return std::move(spiller).Finish();
  };
  const Stage stage{name + "/runs", "sort", "", shares.size(), workers};
  return MergeDistinct(workspace, name, "merge",
                       Flatten(workspace.stages().Run<std::vector<Table>>(stage, spill)));
}

}  // namespace ingot
