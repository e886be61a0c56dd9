#pragma once

// Both analyses give every term a small number, its *mark*, and then look at each triple as the
// marks of its ends (docs/analysis.md, "Method").

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/pages.h"
#include "runtime/workspace.h"
#include "tools/analysis/scan/budget.h"
#include "tools/analysis/scan/triples.h"

namespace ingot::analysis {

using Mark = uint32_t;

// Sizes that never change a result. Tests shrink them, so that small inputs take every path.
struct ScanTuning {
  Tuning work;
  uint64_t max_window_terms = UINT64_MAX;
};

// The marks of the ids from `first` up to `end`, which one task sets. They start as 0.
struct Slice {
  Id first;
  Id end;
  Mark* marks;
  size_t worker;

  Mark& operator[](Id id) const { return marks[id - first]; }
  Range AllRows() const { return {.first = first, .end = end}; }
  Range RowsOf(Id predicate) const { return Range::Of(predicate, first, end); }
};

// Some triples of one predicate, in the order of their near ends.
struct MarkedPairs {
  Id predicate;
  const Id* near;
  const Mark* near_marks;
  const Mark* far_marks;
  size_t size;
  size_t worker;

  // Both marks as one number, the subject's above the object's.
  uint64_t Ends(size_t i, Side side) const {
    return side == kBySubject ? uint64_t{near_marks[i]} << 32 | far_marks[i]
                              : uint64_t{far_marks[i]} << 32 | near_marks[i];
  }
};

// The triples of one predicate whose ends have the same marks.
struct Cell {
  Id predicate;
  Mark subject;
  Mark object;
  uint64_t triples;

  uint64_t ends() const { return uint64_t{subject} << 32 | object; }
  auto operator<=>(const Cell&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Holds the marks in memory if they fit. Otherwise it holds a *window* of ids at a time, keeps the
// rest in a temporary table, and sorts the marks of the far ends to where they are needed.
// Each function it calls is told the number of its worker, which is below the job's threads.
class Marks {
 public:
  Marks(Job& job, const Triples& triples, Budget& budget, const ScanTuning& tuning);

  // Calls `fill` for slices that cover all ids, on at most `workers` threads. Call it first, once.
  // Without `keep`, nothing else may be called.
  void Fill(const std::function<void(const Slice&)>& fill, size_t workers, bool keep = true);

  // Gets ready to scan by `side`. Sorting needs the memory, so do it before much is found.
  void Prepare(Side side);
  // Shows all triples to `take`, on at most `workers` threads. Those with the same predicate and
  // near end reach one worker, in a row; each worker sees a predicate's near ends in order.
  // Requires: Prepare(side).
  void Scan(Side side, const std::string& phase, size_t workers,
            const std::function<void(const MarkedPairs&)>& take);
  // The cells of the predicates that are `wanted`, sorted. Requires: Prepare(kBySubject).
  std::vector<Cell> Cells(const std::function<bool(Id)>& wanted);

 private:
  Slice Window(size_t number) const;
  std::vector<Slice> SlicesOf(const Slice& window) const;
  size_t TasksFor(uint64_t items) const;
  void Store(const std::vector<Slice>& slices, size_t window);
  Slice Load(size_t window);

  Job& job_;
  const Triples& triples_;
  Budget& budget_;
  ScanTuning tuning_;
  uint64_t terms_;
  uint64_t window_terms_;
  size_t windows_;
  Loan loan_;
  PageArray<Mark> marks_;

  // Only with several windows.
  std::unique_ptr<Workspace> workspace_;
  Table stored_;                 // Rows (id, mark), wherever the mark changes or a slice starts.
  std::array<Table, 2> joined_;  // For each side, rows (predicate, near, far mark, far).
  uint64_t set_aside_ = 0;
};

}  // namespace ingot::analysis
