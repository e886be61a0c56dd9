#pragma once

// Stages that read one table from end to end, each task a stretch of it.

#include <functional>
#include <string>
#include <vector>

#include "base/table/row_table.h"
#include "base/table/string_table.h"
#include "runtime/workspace.h"

namespace ingot {

// The items of a table from the ordinal `first` up to `end`.
struct ScanRange {
  const TableReader& table;
  uint64_t first;
  uint64_t end;
  uint64_t spare_memory;  // For what the task makes.
  Progress& progress;

  // Both throw Interrupted when asked to stop.
  void ForEachRows(const std::function<void(RowSpan)>& take) const;
  // A term's id is its ordinal plus one.
  void ForEachTerm(const std::function<void(uint64_t, std::string_view)>& take) const;
};

struct ScanOptions {
  std::string name;    // As in Stage.
  std::string phase;   // As in Stage.
  std::string detail;  // As in Stage.
  uint64_t first = 0;  // Only these ordinals are read.
  uint64_t end = UINT64_MAX;
  uint64_t held_bytes = 0;  // Of the job's memory, by something that the tasks share.
};

class ParallelScan {
 public:
  // Requires: `table` outlives this.
  ParallelScan(Workspace& workspace, const Table& table, const ScanOptions& job);

  // Runs `task` for each stretch, and returns their values in order.
  template <class Value>
  std::vector<Value> Run(const std::function<Value(const ScanRange&, Task&)>& task) const {
    return workspace_.stages().Run<Value>(
        stage_, [&](size_t index, Task& files) { return task(StretchOf(index), files); });
  }

  // The same for tasks that each make some runs.
  std::vector<Table> MakeRuns(
      const std::function<std::vector<Table>(const ScanRange&, Task&)>& task) const;

 private:
  ScanRange StretchOf(size_t index) const;

  Workspace& workspace_;
  TableReader reader_;
  uint64_t first_;
  uint64_t items_;
  Stage stage_;
  uint64_t spare_memory_;
};

// Merges runs of rows into one table, and releases them. As in an index, of rows that differ only
// in their last kRowFlagBits the first is kept.
Table MergeDistinct(Workspace& workspace, const std::string& name, const std::string& phase,
                    std::vector<Table> runs);

// Reads a whole table in this thread. Throws Interrupted when asked to stop.
void ForEachRow(Job& job, const Table& table, const std::function<void(const Row&)>& take);

// Writes terms as a run. Not thread-safe.
class TermRunWriter {
 public:
  explicit TermRunWriter(NewFile new_file) : writer_(std::move(new_file), {}) {}

  // Requires: `term` is not below the one before it.
  void Add(std::string_view term) {
    writer_.Add(term, SharedPrefix(last_, term));
    // A longer term ends its block, so the next one shares nothing with it.
    last_ = term.substr(0, StringCoding().block_bytes);
  }
  [[nodiscard]] Table Finish() && { return std::move(writer_).Finish(); }

 private:
  StringWriter writer_;
  std::string last_;
};

}  // namespace ingot
