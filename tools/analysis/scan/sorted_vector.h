#pragma once

// Set operations on sorted vectors.

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ingot::analysis {

template <class T>
void SortDistinct(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class T>
bool Contains(const std::vector<T>& sorted, const T& value) {
  return std::binary_search(sorted.begin(), sorted.end(), value);
}

// Returns the position of `value` in `sorted`, or the position at which it would be inserted.
template <class T>
uint32_t OrdinalOf(const std::vector<T>& sorted, const T& value) {
  return static_cast<uint32_t>(std::lower_bound(sorted.begin(), sorted.end(), value) -
                               sorted.begin());
}

}  // namespace ingot::analysis
