#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

namespace ingot {

struct TextHash {
  using is_transparent = void;
  size_t operator()(std::string_view text) const { return std::hash<std::string_view>()(text); }
};

// Its `find` takes a view, and so allocates nothing.
template <typename Value>
using TextMap = std::unordered_map<std::string, Value, TextHash, std::equal_to<>>;

}  // namespace ingot
