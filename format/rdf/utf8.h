#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr char32_t kMaxCodePoint = 0x10FFFF;

constexpr bool IsSurrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }
constexpr bool IsContinuationByte(char byte) { return (static_cast<uint8_t>(byte) & 0xC0) == 0x80; }

struct Character {
  char32_t code = 0;
  size_t size = 0;  // In bytes. 0 if there is no valid character.
};

// The character that `text` starts with. Overlong forms and surrogates are not valid.
Character DecodeUtf8(std::string_view text);

// Requires: `code` is at most kMaxCodePoint and no surrogate.
void AppendUtf8(std::string& out, char32_t code);

// The size of the longest start of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);
inline bool IsValidUtf8(std::string_view text) { return ValidUtf8Prefix(text) == text.size(); }

// Counts the bytes that are no continuation bytes, so the counts of any parts of a text add up.
size_t CountCharacters(std::string_view text);

// `text` made safe for a terminal: control and direction characters become \uXXXX, and bytes that
// are not UTF-8 become \xXX.
std::string Printable(std::string_view text);

}  // namespace ingot
