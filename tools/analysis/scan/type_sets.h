#pragma once

#include <mutex>
#include <vector>

#include "tools/analysis/scan/key_table.h"
#include "tools/analysis/scan/marks.h"

namespace ingot::analysis {

// Gives each set of classes that some resource has a mark. Which mark depends on the threads.
class TypeSets {
 public:
  static constexpr Mark kEndOfMarks = Mark{1} << 31;

  struct Set {
    Mark mark;
    uint64_t resources;
    std::vector<Id> classes;  // Sorted.
  };

  // The marks start at `first`.
  TypeSets(Mark first, size_t workers, Budget& budget);

  bool Has(Mark mark) const { return mark >= first_ && mark < kEndOfMarks; }

  // Marks the resources of `slice` by the objects that they have for any of `predicates`.
  // `reader` is by subject. Requires: they have no marks yet. Thread-safe.
  void MarkSlice(const Slice& slice, PairReader& reader, const std::vector<Id>& predicates);
  // Those that some resource has, in the order of their marks.
  std::vector<Set> Finish();

 private:
  // A set is a smaller one and one more class.
  struct Step {
    Mark before;
    Id added;
  };
  struct alignas(64) Worker {
    KeyTable known;
    KeyTable resources;
  };

  Mark Extend(Mark before, Id added);

  Mark first_;
  Budget& budget_;
  std::vector<Worker> workers_;
  std::mutex mutex_;
  KeyTable known_;
  std::vector<Step> steps_;
};

}  // namespace ingot::analysis
