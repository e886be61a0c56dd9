#pragma once

// Bounds on the size of a text once it is escaped, for counting memory before it is allocated.

#include <cstdint>
#include <string_view>

namespace ingot::sparql {

enum class Escaping : uint8_t {
  kLiteral,    // As the text of a literal in a term, or in a sort key.
  kAnyFormat,  // In any syntax or result format.
};

// At least the size of `text` after escaping it.
uint64_t CountEscapedBytes(std::string_view text, Escaping escaping);

// Like CountEscapedBytes, but assumes the worst of a short text instead of reading it.
inline uint64_t MaxEscapedBytes(std::string_view text, Escaping escaping) {
  return text.size() <= 1024 ? 6 * text.size() : CountEscapedBytes(text, escaping);
}

}  // namespace ingot::sparql
