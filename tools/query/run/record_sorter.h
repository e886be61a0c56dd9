#pragma once

// The external merge sort behind ORDER BY.

#include <functional>
#include <string_view>
#include <vector>

#include "sortmerge/multi_pass_merge.h"
#include "sortmerge/string_spiller.h"
#include "tools/query/run/context.h"

namespace ingot::sparql {

// Sorts byte strings within the query's memory account, and spills to temporary files if necessary.
// Throws what the account and Context::Tick throw. Not thread-safe.
class RecordSorter {
 public:
  // Only the first `top_k` records are needed. Later ones may be dropped.
  RecordSorter(Context& context, uint64_t top_k);

  // Requires: `record` differs from all others, and contains no zero byte.
  void Add(std::string_view record);
  // Passes the records to `visit` in order, until it returns false. Leaves the sorter empty.
  void Drain(const std::function<bool(std::string_view)>& visit);
  void Clear();

 private:
  void Spill();
  std::vector<Table> RunIntermediatePass(const MultiPassMerge& merge);
  // Merges a group of runs, and deletes their files. `visit` also gets the length of the prefix
  // that a record shares with the previous one, and returns false to stop.
  void MergeGroup(const MultiPassMerge& merge, RunGroup group,
                  const std::function<bool(std::string_view, size_t shared)>& visit);
  void RemoveRun(const Table& run);

  Context& context_;
  uint64_t limit_bytes_;
  StringSpiller spiller_;
};

}  // namespace ingot::sparql
