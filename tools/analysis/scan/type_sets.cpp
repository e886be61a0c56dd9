#include "tools/analysis/scan/type_sets.h"

#include <algorithm>

#include "tools/analysis/scan/sorted.h"

namespace ingot::analysis {

TypeSets::TypeSets(Mark first, size_t workers, Budget& budget)
    : first_(first), budget_(budget), known_(budget) {
  while (workers_.size() < workers) workers_.push_back({KeyTable(budget), KeyTable(budget)});
}

Mark TypeSets::Extend(Mark before, Id added) {
  const std::lock_guard lock(mutex_);
  uint64_t& mark = known_.At(before, added);
  if (mark == 0) {
    if (first_ + steps_.size() >= kEndOfMarks) {
      throw Error("the resources have more than two billion combinations of classes");
    }
    budget_.Take(2 * sizeof(Step));
    mark = first_ + steps_.size();
    steps_.push_back({before, added});
  }
  return static_cast<Mark>(mark);
}

void TypeSets::MarkSlice(const Slice& slice, PairReader& reader,
                         const std::vector<Id>& predicates) {
  Worker& worker = workers_[slice.worker];
  for (const Id predicate : predicates) {
    reader.ForEach(slice.RowsOf(predicate), [&](const Pairs& pairs) {
      for (size_t i = 0; i < pairs.size; ++i) {
        Mark& mark = slice[pairs.near[i]];
        uint64_t& next = worker.known.At(mark, pairs.far[i]);
        if (next == 0) next = Extend(mark, pairs.far[i]);
        mark = static_cast<Mark>(next);
      }
    });
  }
  for (Id id = slice.first; id < slice.end; ++id) {
    if (Has(slice[id])) ++worker.resources.At(0, slice[id]);
  }
}

std::vector<TypeSets::Set> TypeSets::Finish() {
  std::vector<uint64_t> resources(steps_.size());
  for (; !workers_.empty(); workers_.pop_back()) {
    workers_.back().resources.ForEach(
        [&](const KeyTable::Entry& entry) { resources[entry.second - first_] += entry.value; });
  }
  std::vector<Set> sets;
  for (size_t i = 0; i < steps_.size(); ++i) {
    if (resources[i] == 0) continue;
    Set set{static_cast<Mark>(first_ + i), resources[i]};
    for (Mark mark = set.mark; mark != 0; mark = steps_[mark - first_].before) {
      set.classes.push_back(steps_[mark - first_].added);
    }
    SortDistinct(set.classes);
    budget_.Take(2 * sizeof(Set) + 16 + set.classes.capacity() * sizeof(Id));
    sets.push_back(std::move(set));
  }
  return sets;
}

}  // namespace ingot::analysis
