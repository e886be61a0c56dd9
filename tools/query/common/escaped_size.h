#pragma once

// Upper bounds on the size of escaped text, so that memory can be reserved before it is allocated.

#include <cstdint>
#include <string_view>

namespace ingot::sparql {

enum class Escaping : uint8_t {
  kLiteral,    // Escaping for a literal in a term or in a sort key.
  kAnyFormat,  // The worst case over all syntaxes and result formats.
};

// Returns an upper bound on the size of `text` after escaping.
uint64_t CountEscapedBytes(std::string_view text, Escaping escaping);

// Like CountEscapedBytes, but assumes the worst case for a short text instead of scanning it.
inline uint64_t MaxEscapedBytes(std::string_view text, Escaping escaping) {
  return text.size() <= 1024 ? 6 * text.size() : CountEscapedBytes(text, escaping);
}

}  // namespace ingot::sparql
