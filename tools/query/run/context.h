#pragma once

// The state that all operators of one running query share.

#include <optional>

#include "base/stopwatch.h"
#include "runtime/task.h"
#include "tools/query/common/query_options.h"
#include "tools/query/run/dataset.h"
#include "tools/query/syntax/algebra.h"

namespace ingot::sparql {

// Owns the query's memory account, terms, dataset, clock and temporary files. Not thread-safe.
class Context {
 public:
  static constexpr int kBatchRowBits = 16;

  // Requires: all three arguments outlive the context.
  Context(const Image& image, const Algebra& algebra, const QueryOptions& options);

  const Image& image() const { return image_; }
  const Algebra& algebra() const { return algebra_; }
  QueryMemory* memory() { return &memory_; }
  const KeySorter& sorter() const { return sorter_; }
  TermStore& terms() { return terms_; }
  // Holds the strings of the current solution's values. It is cleared before each solution.
  Arena& arena() { return arena_; }
  Arena& constants() { return constants_; }
  Dataset& dataset() { return dataset_; }

  // A row has one id for each variable, followed by the origin column. An operator that runs a
  // child pipeline numbers its input rows in that column, to match the child's results with them.
  size_t width() const { return algebra_.variables.size() + 1; }
  Variable origin_column() const { return static_cast<Variable>(algebra_.variables.size()); }

  // The memory that was available when the query began. Buffer sizes are derived from it.
  uint64_t budget() const { return budget_; }
  size_t batch_rows() const { return batch_rows_; }
  // Sets batch_rows() so that the batches of this many operators fit in memory.
  void SizeBatches(size_t operators);

  // Counts work, roughly in rows, and periodically checks for a timeout or cancellation. Throws
  // QueryTimeout or Interrupted.
  void Tick(size_t work = 1) {
    if ((work_ += work) >= kWorkBetweenChecks) CheckTime();
  }

  // Returns a file for a sorted run. It is removed at the latest when the context is destroyed.
  NewFile NewRun();
  FileSystem& files() const;
  uint64_t runs() const { return runs_; }

  std::string_view now() const { return now_; }
  uint64_t Random();
  // Returns the first of `count` consecutive numbers that are unique within the query.
  uint64_t AllocateSerials(uint64_t count) { return (serials_ += count) - count; }

 private:
  static constexpr size_t kWorkBetweenChecks = 512;

  void CheckTime();

  const Image& image_;
  const Algebra& algebra_;
  const QueryOptions& options_;
  Stopwatch stopwatch_;
  double next_poll_ = 0;
  size_t work_ = 0;

  MemoryAccount own_account_;  // Used only if the options name no account.
  QueryMemory memory_;
  uint64_t budget_;
  size_t batch_rows_ = 1;
  KeySorter sorter_;
  Arena arena_;
  Arena constants_;
  TermStore terms_;
  Dataset dataset_;
  std::optional<ScratchSpace> scratch_;  // Created with `task_` for the first run.
  std::optional<Task> task_;
  uint64_t runs_ = 0;
  std::string now_;
  std::array<uint64_t, 32> random_{};
  uint64_t draws_ = 0;
  uint64_t serials_ = 1;
};

}  // namespace ingot::sparql
