#pragma once

// Both analyses assign every term a four-byte *category*, such as its set of classes or its
// datatype, and then aggregate the triples by the categories of their subjects and objects
// (docs/analysis.md, "Method and limits").

#include <functional>
#include <memory>
#include <string>

#include "base/memory_account.h"
#include "base/pages.h"
#include "runtime/workspace.h"
#include "tools/analysis/scan/triple_set.h"

namespace ingot::analysis {

using Category = uint32_t;

// Sizes that do not affect any result. Tests lower them, so that small inputs take every code path.
struct ScanTuning {
  Tuning work;
  uint64_t max_partition_terms = UINT64_MAX;
};

// A view of the categories of the ids in [first, end).
struct CategoryRange {
  Id first;
  Id end;
  Category* categories;
  size_t worker;

  Category& operator[](Id id) const { return categories[id - first]; }
  PairRange AllRows() const { return {.first = first, .end = end}; }
  PairRange RowsOf(Id predicate) const { return PairRange::Of(predicate, first, end); }
};

// A batch of triples with one predicate, sorted by key, with the categories of keys and values.
struct CategorizedBatch {
  Id predicate;
  const Id* keys;
  const Category* key_categories;
  const Category* value_categories;
  size_t size;
  size_t worker;

  // Returns the subject's category in the high half and the object's in the low half.
  uint64_t PackedCategories(size_t i, Side side) const {
    return side == kBySubject ? uint64_t{key_categories[i]} << 32 | value_categories[i]
                              : uint64_t{value_categories[i]} << 32 | key_categories[i];
  }
};

// The number of triples with one predicate, subject category and object category.
struct TripleGroup {
  Id predicate;
  Category subject;
  Category object;
  uint64_t triples;

  uint64_t packed_categories() const { return uint64_t{subject} << 32 | object; }
  auto operator<=>(const TripleGroup&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Maps every id to its category, and joins the triples with that map. If the map exceeds memory, it
// is stored in a temporary table and loaded one *partition* of ids at a time. The categories of the
// values are then joined to the triples beforehand, by an external sort.
// Every callback receives a worker number, which is below the job's thread count.
class CategoryMap {
 public:
  CategoryMap(Job& job, const TripleSet& triples, MemoryAccount& memory, const ScanTuning& tuning);

  // Calls `fill` on at most `workers` threads, for ranges that cover all ids and start as zeros.
  // Requires: this is the first call. If `retain` is false, it is also the last.
  void Fill(const std::function<void(const CategoryRange&)>& fill, size_t workers,
            bool retain = true);

  // Runs the external sort for Scan(side), if one is needed. Call it early, while memory is free.
  void PrepareScan(Side side);
  // Passes all triples to `visit`, on at most `workers` threads. Triples with the same predicate
  // and key reach one worker consecutively, and each worker sees a predicate's keys in ascending
  // order. Requires: PrepareScan(side) was called.
  void Scan(Side side, const std::string& phase, size_t workers,
            const std::function<void(const CategorizedBatch&)>& visit);
  // Returns the sorted groups of the `wanted` predicates.
  // Requires: PrepareScan(kBySubject) was called.
  std::vector<TripleGroup> CountGroups(const std::function<bool(Id)>& wanted);

 private:
  CategoryRange PartitionAt(size_t number) const;
  std::vector<CategoryRange> SplitIntoRanges(const CategoryRange& partition) const;
  size_t TasksFor(uint64_t items) const;
  void StorePartition(const std::vector<CategoryRange>& id_ranges, size_t partition);
  CategoryRange LoadPartition(size_t partition);

  Job& job_;
  const TripleSet& triples_;
  MemoryAccount& memory_;
  ScanTuning tuning_;
  uint64_t terms_;
  uint64_t partition_terms_;
  size_t partitions_;
  MemoryReservation reservation_;
  PageArray<Category> categories_;

  // The remaining members are used only if there are several partitions.
  std::unique_ptr<Workspace> workspace_;
  Table stored_;  // Rows (id, category), wherever the category changes or a range starts.
  std::array<Table, 2> joined_;  // For each side, rows (predicate, key, value's category, value).
  uint64_t reserved_in_job_ = 0;
};

}  // namespace ingot::analysis
