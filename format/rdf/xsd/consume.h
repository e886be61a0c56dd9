#pragma once

// Building blocks for the parsers of XSD lexical forms. Each function removes what it recognizes
// from the front of `text`.

#include <cstddef>
#include <string_view>

namespace ingot::xsd {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Returns whether `text` started with `c`.
constexpr bool Consume(std::string_view& text, char c) {
  if (!text.starts_with(c)) return false;
  text.remove_prefix(1);
  return true;
}

// Returns the leading digits, which may be none.
constexpr std::string_view ConsumeDigits(std::string_view& text) {
  size_t size = 0;
  while (size < text.size() && IsDigit(text[size])) ++size;
  const std::string_view digits = text.substr(0, size);
  text.remove_prefix(size);
  return digits;
}

}  // namespace ingot::xsd
