#pragma once

#include <memory>

#include "base/stopwatch.h"
#include "tools/query/run/dataset.h"
#include "tools/query/syntax/algebra.h"

namespace ingot::sparql {

// What the steps of one running query share. Not thread-safe.
class Context {
 public:
  static constexpr int kBatchRowBits = 16;

  // Requires: all three outlive this.
  Context(const Image& image, const Algebra& algebra, const QueryOptions& options);
  ~Context();

  const Image& image() const { return image_; }
  const Algebra& algebra() const { return algebra_; }
  QueryMemory* memory() { return &memory_; }
  const KeySorter& sorter() const { return sorter_; }
  Terms& terms() { return terms_; }
  // For the texts of one solution's values. Whoever starts on a solution clears it.
  Arena& arena() { return arena_; }
  Arena& constants() { return constants_; }
  Dataset& dataset() { return dataset_; }

  // A solution is an id for each variable, and then its mark: which row it stems from, among those
  // that the innermost step with a pipeline of its own put in.
  size_t width() const { return algebra_.variables.size() + 1; }
  Variable mark() const { return static_cast<Variable>(algebra_.variables.size()); }

  // What was free when the query began. Buffers are sized by it.
  uint64_t budget() const { return budget_; }
  size_t batch_rows() const { return batch_rows_; }
  // Shares the memory for batches among this many steps.
  void SizeBatches(size_t steps);

  // Counts work, in rows or the like. Throws QueryTimeout and Interrupted.
  void Tick(size_t work = 1) {
    if ((work_ += work) >= kWorkBetweenChecks) CheckTime();
  }

  // For a sort's run. The file is removed with this, if not before.
  NewFile new_run();
  FileSystem& files() const;
  uint64_t runs() const { return runs_; }

  std::string_view now() const { return now_; }
  uint64_t Random();
  // The first of `count` numbers that no other call gives.
  uint64_t Serials(uint64_t count) { return (serials_ += count) - count; }

 private:
  static constexpr size_t kWorkBetweenChecks = 512;
  struct Scratch;

  void CheckTime();

  const Image& image_;
  const Algebra& algebra_;
  const QueryOptions& options_;
  Stopwatch stopwatch_;
  double next_poll_ = 0;
  size_t work_ = 0;

  std::unique_ptr<MemoryAccount> own_account_;
  QueryMemory memory_;
  uint64_t budget_;
  size_t batch_rows_ = 1;
  KeySorter sorter_;
  Arena arena_;
  Arena constants_;
  Terms terms_;
  Dataset dataset_;
  std::unique_ptr<Scratch> scratch_;
  uint64_t runs_ = 0;
  std::string now_;
  std::array<uint64_t, 32> random_{};
  uint64_t draws_ = 0;
  uint64_t serials_ = 1;
};

}  // namespace ingot::sparql
