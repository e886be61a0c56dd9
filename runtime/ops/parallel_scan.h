#pragma once

// Scans one table as a resumable stage, in which each task reads a range of ordinals.

#include <functional>
#include <string>
#include <vector>

#include "base/table/row_table.h"
#include "base/table/string_table.h"
#include "runtime/ops/task_ranges.h"
#include "runtime/workspace.h"

namespace ingot {

// The input of one scan task: the items of `table` with ordinals in [first, end).
struct ScanRange {
  const TableReader& table;
  uint64_t first;
  uint64_t end;
  uint64_t spare_memory;  // The memory that the task may use for its output.
  Progress& progress;
  size_t index = 0;  // The number of the task within its stage.

  // Both functions visit the items in order, and throw Interrupted if the job is asked to stop.
  void ForEachRowBatch(const std::function<void(RowSpan)>& visit) const;
  void ForEachString(const std::function<void(uint64_t ordinal, std::string_view)>& visit) const;
};

struct ScanOptions {
  // These three fields are passed on to the Stage.
  std::string name;
  std::string phase;
  std::string detail;
  // Only the ordinals in [first, end) are scanned.
  uint64_t first = 0;
  uint64_t end = UINT64_MAX;
  uint64_t shared_bytes = 0;  // The job memory used by data that all tasks share.
  // Scans with the same `plan_name` have the same ranges. By default each has its own plan.
  std::string plan_name;
};

class ParallelScan {
 public:
  // Plans the stage. Throws Error if the table's largest string does not fit in memory.
  // Requires: `table` outlives this object.
  ParallelScan(Workspace& workspace, const Table& table, const ScanOptions& options);

  // Runs `task` for each range, and returns the results in the order of the table.
  template <class Value>
  std::vector<Value> Run(const std::function<Value(const ScanRange&, Task&)>& task) const {
    return workspace_.stages().Run<Value>(
        stage_, [&](size_t index, Task& files) { return task(RangeOf(index), files); });
  }

  // Runs tasks that each return a list of runs, and returns all runs in one list.
  std::vector<Table> MakeRuns(
      const std::function<std::vector<Table>(const ScanRange&, Task&)>& task) const {
    return Flatten(Run(task));
  }

 private:
  ScanRange RangeOf(size_t index) const;

  Workspace& workspace_;
  TableReader reader_;
  uint64_t first_;
  uint64_t items_;
  Stage stage_;
  uint64_t spare_memory_;
};

// Reads all rows of `table` on the calling thread. Throws Interrupted if the job is asked to stop.
void ForEachRow(Job& job, const Table& table, const std::function<void(const Row&)>& visit);

}  // namespace ingot
