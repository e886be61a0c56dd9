#pragma once

// The character classes of the RDF grammars. Unlike those of <cctype>, they ignore the locale.

#include <array>
#include <cstdint>
#include <string_view>

namespace ingot {

constexpr bool IsAsciiDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsAsciiLetter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool IsAsciiAlphanumeric(char c) { return IsAsciiLetter(c) || IsAsciiDigit(c); }
constexpr char AsciiLower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c; }

inline constexpr std::array<int8_t, 256> kHexDigitValues = [] {
  std::array<int8_t, 256> values{};
  values.fill(-1);
  for (int8_t value = 0; value < 16; ++value) {
    values[static_cast<uint8_t>("0123456789abcdef"[value])] = value;
    values[static_cast<uint8_t>("0123456789ABCDEF"[value])] = value;
  }
  return values;
}();

// Returns -1 if `c` is not a hexadecimal digit.
constexpr int HexDigitValue(char c) { return kHexDigitValues[static_cast<uint8_t>(c)]; }

// Requires: `lower` is in lower case.
constexpr bool EqualsIgnoringCase(std::string_view text, std::string_view lower) {
  if (text.size() != lower.size()) return false;
  for (size_t i = 0; i < text.size(); ++i) {
    if (AsciiLower(text[i]) != lower[i]) return false;
  }
  return true;
}

// PN_CHARS_BASE in Turtle. These characters and '_' can also start an XML NCName.
constexpr bool IsNameBase(char32_t c) {
  if (c < 0x80) return IsAsciiLetter(static_cast<char>(c));
  return (c >= 0xC0 && c <= 0x2FF && c != 0xD7 && c != 0xF7) ||
         (c >= 0x370 && c <= 0x1FFF && c != 0x37E) || c == 0x200C || c == 0x200D ||
         (c >= 0x2070 && c <= 0x218F) || (c >= 0x2C00 && c <= 0x2FEF) ||
         (c >= 0x3001 && c <= 0xD7FF) || (c >= 0xF900 && c <= 0xFDCF) ||
         (c >= 0xFDF0 && c <= 0xFFFD) || (c >= 0x10000 && c <= 0xEFFFF);
}

// Whether a blank node label can start with `c`.
constexpr bool IsLabelStart(char32_t c) {
  return IsNameBase(c) || c == '_' || (c >= '0' && c <= '9');
}

// PN_CHARS in Turtle. These characters and '.' can also continue an XML NCName.
constexpr bool IsNameCharacter(char32_t c) {
  return IsLabelStart(c) || c == '-' || c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F ||
         c == 0x2040;
}

}  // namespace ingot
