#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "sortmerge/sort_strings.h"
#include "tools/query/run/context.h"

namespace ingot::sparql {

// Sorts strings within the query's memory, in runs on disk if need be.
class RecordSorter {
 public:
  // May leave out all but the first `wanted`.
  RecordSorter(Context& context, uint64_t wanted);

  // Requires: it is unlike the others, and holds no zero byte.
  void Add(std::string_view record);
  // Hands the records over in order, until `take` returns false, and forgets them.
  void Drain(const std::function<bool(std::string_view)>& take);
  void Clear();

 private:
  std::string_view Record(uint64_t key) const;
  void Append(std::string_view record);
  // Puts the first wanted records in order, in `keys_`.
  void Sort();
  void KeepWanted();
  void Spill();
  // Merges and removes the first `count` runs.
  void Merge(size_t count, const std::function<bool(std::string_view, size_t shared)>& take);
  void RemoveRuns(size_t count);

  Context& context_;
  uint64_t wanted_;
  uint64_t limit_bytes_;
  Vector<char> entries_;  // As StringEntries says.
  size_t used_ = 0;
  Vector<uint32_t> places_;
  Vector<uint64_t> keys_;
  std::vector<Table> runs_;
};

}  // namespace ingot::sparql
