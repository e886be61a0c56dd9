#pragma once

// Finds the distinct sets of classes that resources have, and assigns each set a category.

#include <vector>

#include "base/mutex.h"
#include "tools/analysis/scan/category_map.h"
#include "tools/analysis/scan/key_table.h"

namespace ingot::analysis {

// The sets are interned in a trie. Their category numbers depend on thread timing.
class TypeSets {
 public:
  static constexpr Category kEndOfCategories = Category{1} << 31;

  struct Set {
    Category category;
    uint64_t resources;
    std::vector<Id> classes;  // Sorted.
  };

  // Assigns categories from `first` upwards.
  TypeSets(Category first, size_t workers, MemoryAccount& memory);

  bool Has(Category category) const { return category >= first_ && category < kEndOfCategories; }

  // Gives each resource in `id_range` the category of its set of objects under `predicates`.
  // Thread-safe. Requires: `reader` reads by subject, and the resources have no category yet.
  void Categorize(const CategoryRange& id_range, PairReader& reader,
                  const std::vector<Id>& predicates);
  // Returns the sets that at least one resource has, sorted by category.
  std::vector<Set> Finish();

 private:
  // A trie node represents the set of its parent, extended by one class.
  struct TrieNode {
    Category parent;
    Id added;
  };
  struct alignas(64) Worker {
    KeyTable cached_children;  // The entries of children_ that this worker has used.
    KeyTable resources;        // The number of resources in each category.
  };

  Category Extend(Category parent, Id added);

  Category first_;
  MemoryAccount& memory_;
  std::vector<Worker> workers_;
  Mutex mutex_;
  KeyTable children_ GUARDED_BY(mutex_);  // From (parent, added class) to the child's category.
  std::vector<TrieNode> trie_ GUARDED_BY(mutex_);
};

}  // namespace ingot::analysis
