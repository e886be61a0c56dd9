#include "format/rdf/utf8.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace ingot {
namespace {

bool DisturbsTerminal(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

Character DecodeUtf8(std::string_view text) {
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
  constexpr char32_t kSmallest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kSmallest[size] || code > kMaxCodePoint || IsSurrogate(code)) return {};
  return {code, size};
}

void AppendUtf8(std::string& out, char32_t code) {
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out.push_back(static_cast<char>(0xFF80 >> following | code >> (6 * following)));
  for (int i = following - 1; i >= 0; --i) {
    out.push_back(static_cast<char>(0x80 | (code >> (6 * i) & 0x3F)));
  }
}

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
    } else if (DisturbsTerminal(code)) {
      result += fmt::format("\\u{:04X}", static_cast<uint32_t>(code));
    } else {
      result += text.substr(0, size);
    }
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return result;
}

}  // namespace ingot
