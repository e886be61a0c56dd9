#pragma once

// Merges of any number of runs, as stages: in passes above the fan-in limit, and each pass in
// parallel over spans of keys.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/table/rows.h"
#include "runtime/ops/file_handle_cache.h"
#include "runtime/workspace.h"
#include "sortmerge/merge_plan.h"
#include "sortmerge/string_merger.h"

namespace ingot {

// One task's share of a merge.
struct MergeInput {
  std::span<const TableReader> tables;
  const KeySpan& span;
  size_t index;           // Of the task, among those of its pass. Their spans ascend.
  size_t read_ahead;      // For each table.
  uint64_t spare_memory;  // For what the task makes.
  // In the first pass, the number of `tables[0]` among the runs. Later, strings carry their tags.
  std::optional<size_t> first_run;

  // The number of the run that the string in hand first came from.
  uint64_t Origin(const StringMerger& merger) const {
    return first_run ? *first_run + merger.table() : merger.cursor().tag();
  }
};

struct MergeJob {
  enum class Items { kRows, kStrings };

  std::string name;    // As in Stage.
  std::string phase;   // As in Stage.
  std::string detail;  // As in Stage.
  Items items = Items::kRows;
  std::vector<Table> runs;   // They may be an image's tables too.
  bool keep_runs = false;    // Otherwise they are released as soon as they have been read.
  bool in_one_task = false;  // For a last pass that must see everything in order.
};

// The runs of a merge after all passes but the last. Rows that differ only in their last column
// reach the same task, or the one before it as it runs on to its last border.
class ExternalMerge {
 public:
  // Runs the earlier passes, in which duplicates stay.
  ExternalMerge(Workspace& workspace, MergeJob job);

  // Runs `task` for each span, and returns their values in the order of the keys.
  template <class Value>
  std::vector<Value> Run(const std::function<Value(const MergeInput&, Task&)>& task) && {
    return RunPass(task);
  }

  // Instead of Run: the runs that are left, few enough to be read at once, in their first order.
  std::vector<Table> TakeRuns() && { return std::move(job_.runs); }

 private:
  struct Share {
    uint64_t first_run = 0;
    uint64_t end_run = 0;
    KeySpan span;

    static auto Fields(auto& self) { return std::tie(self.first_run, self.end_run, self.span); }
  };

  template <class Value>
  std::vector<Value> RunPass(const std::function<Value(const MergeInput&, Task&)>& task) {
    const Stage stage = MakeStage();
    std::vector<Value> values = workspace_.stages().Run<Value>(stage, [&](size_t index, Task& files) {
      return task(InputOf(index, stage.workers), files);
    });
    ReleaseRuns();
    return values;
  }

  void Plan();
  std::vector<Share> MakeShares() const;
  uint64_t Cost(size_t first_run, size_t end_run) const;
  // What a task needs beside its cursors.
  uint64_t FixedCost() const;
  Stage MakeStage() const;
  MergeInput InputOf(size_t index, size_t workers) const;
  void ReleaseRuns();

  Workspace& workspace_;
  MergeJob job_;
  size_t pass_ = 0;
  std::unique_ptr<FileHandleCache> files_;
  std::vector<TableReader> readers_;
  uint64_t largest_block_ = 0;
  std::vector<Share> shares_;
};

// Calls `consume` with the rows of a task, from its span's `from`, until that returns false.
// After the last rows it is called once with none. Throws Interrupted when asked to stop.
void ReadRows(const MergeInput& input, Progress& progress,
              const std::function<bool(RowSpan)>& consume);

// The tables that the tasks of a pass wrote, as one.
Table Concatenate(std::vector<Table> tables);

}  // namespace ingot
