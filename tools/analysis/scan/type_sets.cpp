#include "tools/analysis/scan/type_sets.h"

#include "tools/analysis/scan/sorted_vector.h"

namespace ingot::analysis {

TypeSets::TypeSets(Category first, size_t workers, MemoryAccount& memory)
    : first_(first), memory_(memory), children_(memory) {
  while (workers_.size() < workers) workers_.push_back({KeyTable(memory), KeyTable(memory)});
}

Category TypeSets::Extend(Category parent, Id added) {
  const MutexLock lock(mutex_);
  uint64_t& category = children_.At(parent, added);
  if (category == 0) {
    if (first_ + trie_.size() >= kEndOfCategories) {
      throw Error("the resources have more than two billion combinations of classes");
    }
    memory_.Reserve(2 * sizeof(TrieNode));
    category = first_ + trie_.size();
    trie_.push_back({parent, added});
  }
  return static_cast<Category>(category);
}

void TypeSets::Categorize(const CategoryRange& id_range, PairReader& reader,
                          const std::vector<Id>& predicates) {
  Worker& worker = workers_[id_range.worker];
  for (const Id predicate : predicates) {
    reader.ForEach(id_range.RowsOf(predicate), [&](const PairBatch& pairs) {
      for (size_t i = 0; i < pairs.size; ++i) {
        Category& category = id_range[pairs.keys[i]];
        uint64_t& next = worker.cached_children.At(category, pairs.values[i]);
        if (next == 0) next = Extend(category, pairs.values[i]);
        category = static_cast<Category>(next);
      }
    });
  }
  for (Id id = id_range.first; id < id_range.end; ++id) {
    if (Has(id_range[id])) ++worker.resources.At(0, id_range[id]);
  }
}

std::vector<TypeSets::Set> TypeSets::Finish() {
  const MutexLock lock(mutex_);
  std::vector<uint64_t> resources(trie_.size());
  for (; !workers_.empty(); workers_.pop_back()) {
    workers_.back().resources.ForEach(
        [&](const KeyTable::Entry& entry) { resources[entry.second - first_] += entry.value; });
  }
  std::vector<Set> sets;
  for (size_t i = 0; i < trie_.size(); ++i) {
    if (resources[i] == 0) continue;
    Set set{static_cast<Category>(first_ + i), resources[i]};
    for (Category category = set.category; category != 0;
         category = trie_[category - first_].parent) {
      set.classes.push_back(trie_[category - first_].added);
    }
    SortDistinct(set.classes);
    memory_.Reserve(2 * sizeof(Set) + 16 + set.classes.capacity() * sizeof(Id));
    sets.push_back(std::move(set));
  }
  return sets;
}

}  // namespace ingot::analysis
