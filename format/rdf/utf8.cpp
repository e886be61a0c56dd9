#include "format/rdf/utf8.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace ingot {
namespace {

bool IsUnsafeForTerminal(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

size_t ValidUtf8Prefix(std::string_view text) {
  size_t at = 0;
  while (at < text.size()) {
    if (uint64_t word = 0; at + sizeof word <= text.size()) {
      std::memcpy(&word, &text[at], sizeof word);
      if ((word & 0x8080808080808080) == 0) {
        at += sizeof word;
        continue;
      }
    }
    const size_t size = DecodeUtf8(text.substr(at)).size;
    if (size == 0) break;
    at += size;
  }
  return at;
}

size_t CountCharacters(std::string_view text) {
  return text.size() - std::ranges::count_if(text, [](char c) { return IsContinuationByte(c); });
}

std::string Printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, size] = DecodeUtf8(text);
    if (size == 0) {
      result += fmt::format("\\x{:02X}", static_cast<uint8_t>(text[0]));
    } else if (IsUnsafeForTerminal(code)) {
      result += fmt::format("\\u{:04X}", static_cast<uint32_t>(code));
    } else {
      result += text.substr(0, size);
    }
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return result;
}

std::string Shortened(std::string_view text) {
  size_t size = 200;
  if (text.size() <= size) return Printable(text);
  while (size > 0 && IsContinuationByte(text[size])) --size;
  return Printable(text.substr(0, size)) + "…";
}

}  // namespace ingot
