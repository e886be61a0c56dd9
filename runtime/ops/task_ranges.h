#pragma once

// Divides items among the tasks of a stage, and joins the tasks' results.

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <vector>

#include "base/table/table.h"
#include "sortmerge/sort_keys.h"

namespace ingot {

// Returns the start of range `index` when [begin, end) is divided into `count` ranges whose sizes
// differ by at most one. For `index == count` it returns `end`.
inline uint64_t RangeStart(uint64_t begin, uint64_t end, uint64_t index, uint64_t count) {
  return begin + static_cast<uint64_t>(Uint128{end - begin} * index / count);
}

template <class T>
std::vector<T> Flatten(std::vector<std::vector<T>> lists) {
  std::vector<T> all;
  for (std::vector<T>& list : lists) std::ranges::move(list, std::back_inserter(all));
  return all;
}

// Joins tables into one. Requires: the items of each table sort after those of the previous one.
inline Table Concatenate(std::vector<Table> tables) {
  Table all;
  for (Table& table : tables) all.Append(std::move(table));
  return all;
}

}  // namespace ingot
