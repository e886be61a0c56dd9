#include "tools/export/sorted_rows.h"

#include "loader/work/merge.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

// A cursor, a writer and their buffers.
constexpr uint64_t kTaskBytes = 2 * kMiB;
// Beyond this, a longer run is no cheaper to merge than it is dearer to sort.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 22;

Table MergeSpan(const MergeInput& input, Task& task, Progress& progress) {
  SpanWriter writer(input.span, task.new_file());
  Rows distinct(kRowsPerBlock);
  std::optional<Row> last;
  const auto flush = [&] {
    if (!writer.done()) writer.Add(distinct.span());
    distinct.Resize(0);
  };
  ReadRows(input, progress, [&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      if (last != rows[i]) distinct.Add(last.emplace(rows[i]));
      if (distinct.full()) flush();
    }
    flush();
    return !writer.done();
  });
  return std::move(writer).Finish();
}

}  // namespace

Table SortSelection(Workspace& workspace, const std::string& name, const Selection& selection,
                    const std::function<RowMaker()>& new_maker) {
  Job& job = workspace.job();
  const size_t workers = job.WorkersFor(4 * kTaskBytes);
  const uint64_t memory = job.memory() / workers - kTaskBytes;
  const uint64_t even = std::max(selection.rows() / workers + 1, workspace.tuning().min_task_items);
  const uint64_t run_rows = std::min({memory / (2 * sizeof(Row)), kMaxRunRows, even});
  const size_t tasks = (selection.rows() + run_rows - 1) / run_rows;
  const auto spill = [&](size_t index, Task& task) {
    RowSpiller spiller(task.new_file(), run_rows * 2 * sizeof(Row));
    const RowMaker make_rows = new_maker();
    RowCursor cursor(*selection.table);
    selection.ForEach(cursor, ShareStart(selection.begin, selection.end, index, tasks),
                      ShareStart(selection.begin, selection.end, index + 1, tasks),
                      [&](const IdStatement& ids) { make_rows(ids, spiller); });
    return std::move(spiller).Finish();
  };
  const Stage stage{name + "/runs", "sort", "", tasks, workers};
  return MergeDistinct(workspace, name, Flatten(workspace.Run<std::vector<Table>>(stage, spill)));
}

Table MergeDistinct(Workspace& workspace, const std::string& name, std::vector<Table> runs) {
  if (runs.empty()) return {};
  LastPass last(workspace, {.name = name, .phase = "merge", .runs = std::move(runs)});
  return Concatenate(std::move(last).Run<Table>([&](const MergeInput& input, Task& task) {
    return MergeSpan(input, task, workspace.job().progress());
  }));
}

}  // namespace ingot
