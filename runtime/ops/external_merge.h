#pragma once

// Merges any number of sorted runs as resumable stages. Each pass is divided into key ranges that
// are merged in parallel, and there are several passes if the runs exceed the fan-in or the memory.

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/table/rows.h"
#include "runtime/ops/file_handle_cache.h"
#include "runtime/ops/task_ranges.h"
#include "runtime/workspace.h"
#include "sortmerge/key_ranges.h"
#include "sortmerge/multi_pass_merge.h"
#include "sortmerge/string_merger.h"

namespace ingot {

// The input of one merge task.
struct MergeInput {
  std::span<const TableReader> tables;
  const KeyRange& range;
  size_t index;           // The task's number within its pass. Ranges ascend with it.
  size_t read_ahead;      // The read buffer size for each table.
  uint64_t spare_memory;  // The memory that the task may use for its output.
  // The number of the run `tables[0]`. It is set only if `tables` are the original runs. Otherwise
  // each string's tag holds the number of its run.
  std::optional<size_t> first_run;

  // Returns the number of the original run that the merger's current string came from.
  uint64_t Origin(const StringMerger& merger) const {
    return first_run ? *first_run + merger.table() : merger.cursor().tag();
  }
};

struct MergeOptions {
  // `name` prefixes the journal keys, so it must be unique in the job. `phase` and `detail` label
  // the progress.
  std::string name;
  std::string phase;
  std::string detail;
  ItemKind items = ItemKind::kRows;
  std::vector<Table> runs;   // These may include tables that the workspace does not own.
  bool keep_runs = false;    // By default the runs are released when the first pass ends.
  bool in_one_task = false;  // Set this if the final pass must see all items in order.
};

// The constructor runs the intermediate passes, which retain duplicates. The caller supplies the
// tasks of the final pass.
//
// Key ranges never separate rows that differ only in their last column. A task that writes segments
// skips rows up to its first segment boundary, and reads past `range.to` to finish its last segment
// (see KeyRange). KeyRangeWriter does both.
class ExternalMerge {
 public:
  ExternalMerge(Workspace& workspace, MergeOptions options);

  // Runs the final pass: calls `task` for each key range, and returns the results in key order.
  template <class Value>
  std::vector<Value> Run(const std::function<Value(const MergeInput&, Task&)>& task) && {
    return RunPass(task);
  }

  // Skips the final pass, and returns its input: runs that are few enough to be read at once, in
  // their original order.
  std::vector<Table> TakeRuns() && { return merge_.runs(); }

 private:
  struct TaskPlan {
    RunGroup group;
    KeyRange range;

    bool starts_group() const { return range.from.empty(); }
    static auto Fields(auto& self) { return std::tie(self.group, self.range); }
  };

  template <class Value>
  std::vector<Value> RunPass(const std::function<Value(const MergeInput&, Task&)>& task) {
    const Stage stage = MakeStage();
    std::vector<Value> values = workspace_.stages().Run<Value>(
        stage,
        [&](size_t index, Task& files) { return task(InputOf(index, stage.workers), files); });
    ReleaseRuns();
    return values;
  }

  // Sets `tasks_`, from the journal if an earlier attempt planned this pass.
  std::vector<RunGroup> PlanPass();
  std::vector<TaskPlan> PlanTasks() const;
  std::vector<Table> RunIntermediatePass();
  // Returns the memory that a task requires in addition to its cursors.
  uint64_t FixedCost() const;
  Stage MakeStage() const;
  MergeInput InputOf(size_t index, size_t workers) const;
  void ReleaseRuns();

  Workspace& workspace_;
  MergeOptions options_;  // Its runs have been moved to `merge_`.
  FileHandleCache files_;
  MultiPassMerge merge_;
  std::vector<TaskPlan> tasks_;
};

// Passes the merged rows of a task to `consume`, from the start of its range until `consume`
// returns false. It does not stop at `range.to`. If the tables end first, the last call has no
// rows. Throws Interrupted if the job is asked to stop.
void ReadRows(const MergeInput& input, Progress& progress,
              const std::function<bool(RowSpan)>& consume);

// Returns the number of rows in `input.tables` that sort before the task's range.
uint64_t RowsBeforeRange(const MergeInput& input);
// Passes exactly the merged rows of the task's range to `consume`, with any duplicates.
void ReadRowsInRange(const MergeInput& input, Progress& progress,
                     const std::function<void(RowSpan)>& consume);

// Merges runs of rows into one table, and releases them. Of the rows that are equal apart from
// their flags (see kRowFlagBits), the one with the lowest flags is retained.
Table MergeDistinct(Workspace& workspace, const std::string& name, const std::string& phase,
                    std::vector<Table> runs);

// Merges runs of strings into one table, and releases them. Duplicates are retained, and each
// string is tagged with the number of its run.
Table MergeStrings(Workspace& workspace, const std::string& name, const std::string& phase,
                   std::vector<Table> runs);

}  // namespace ingot
