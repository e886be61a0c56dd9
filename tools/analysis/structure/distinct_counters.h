#pragma once

// Counts the distinct subjects and objects of each link, from which its multiplicities follow.
// Distinct counts cannot be summed over triple groups, so they need their own index scans.

#include <vector>

#include "tools/analysis/scan/category_map.h"
#include "tools/analysis/scan/key_table.h"

namespace ingot::analysis {

// The result of one counter for one side: the subjects or the objects of its triples.
struct DistinctCount {
  uint64_t resources = 0;
  bool repeated = false;     // Whether some resource occurs in more than one triple.
  std::vector<Id> examples;  // The lowest few ids, if examples were requested.
};

// A set of counters, each of which covers some triple groups of one predicate.
class DistinctCounters {
 public:
  DistinctCounters(size_t examples, MemoryAccount& memory)
      : max_examples_(examples), memory_(memory), list_offsets_(memory) {}

  // Adds a counter, and returns its number.
  uint32_t Add(bool with_examples = false);
  // Makes each of `counters` cover the triples of `group`. Requires: the counters are distinct.
  void AssignGroup(const TripleGroup& group, const std::vector<uint32_t>& counters);

  // Scans by `side`, and returns the result of each counter.
  // Requires: categories.PrepareScan(side) was called.
  std::vector<DistinctCount> Count(Job& job, CategoryMap& categories, Side side) const;

 private:
  struct Worker;

  void CountBatch(const CategorizedBatch& pairs, Side side, Worker& worker) const;

  size_t max_examples_;
  MemoryAccount& memory_;
  std::vector<uint8_t> with_examples_;
  KeyTable list_offsets_;  // The offset in lists_ of each group's list of counters.
  // Each list starts with its length. Groups without counters share the empty list at offset 0.
  std::vector<uint32_t> lists_{0};
};

}  // namespace ingot::analysis
