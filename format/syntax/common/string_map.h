#pragma once

// A hash map with string keys that can be searched by std::string_view without allocating.

#include <string>
#include <string_view>
#include <unordered_map>

namespace ingot {

struct TransparentStringHash {
  using is_transparent = void;
  size_t operator()(std::string_view text) const { return std::hash<std::string_view>()(text); }
};

template <typename Value>
using StringMap = std::unordered_map<std::string, Value, TransparentStringHash, std::equal_to<>>;

}  // namespace ingot
