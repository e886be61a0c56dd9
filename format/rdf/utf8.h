#pragma once

// Decodes, encodes and validates UTF-8, and makes untrusted text safe to print.

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr char32_t kMaxCodePoint = 0x10FFFF;
inline constexpr size_t kMaxCharacterBytes = 4;

constexpr bool IsSurrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }
constexpr bool IsContinuationByte(char byte) { return (static_cast<uint8_t>(byte) & 0xC0) == 0x80; }

struct Utf8Character {
  char32_t code = 0;
  size_t size = 0;  // In bytes. 0 if there is no valid character.
};

// Decodes the first character of `text`. Overlong forms and surrogates are invalid.
inline Utf8Character DecodeUtf8(std::string_view text) {
  if (text.empty()) return {};
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < size) return {};
  char32_t code = lead & (0x7F >> size);
  for (size_t i = 1; i < size; ++i) {
    if (!IsContinuationByte(text[i])) return {};
    code = code << 6 | (static_cast<uint8_t>(text[i]) & 0x3F);
  }
  constexpr char32_t kMinCodeForSize[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kMinCodeForSize[size] || code > kMaxCodePoint || IsSurrogate(code)) return {};
  return {code, size};
}

// Requires: `code` is at most kMaxCodePoint and is not a surrogate.
inline void AppendUtf8(std::string& out, char32_t code) {
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out.push_back(static_cast<char>(0xFF80 >> following | code >> (6 * following)));
  for (int i = following - 1; i >= 0; --i) {
    out.push_back(static_cast<char>(0x80 | (code >> (6 * i) & 0x3F)));
  }
}

// Returns the length of the longest valid prefix of `text`.
size_t ValidUtf8Prefix(std::string_view text);
inline bool IsValidUtf8(std::string_view text) { return ValidUtf8Prefix(text) == text.size(); }

// Counts all bytes except continuation bytes, so a text may be counted in arbitrary parts.
size_t CountCharacters(std::string_view text);

// Makes `text` safe for a terminal: control and bidirectional formatting characters become \uXXXX,
// and bytes that are not valid UTF-8 become \xXX.
std::string Printable(std::string_view text);
// Like Printable, but truncates `text` to about 200 bytes, for use in a message.
std::string Shortened(std::string_view text);

}  // namespace ingot
