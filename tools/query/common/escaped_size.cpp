#include "tools/query/common/escaped_size.h"

#include <array>

namespace ingot::sparql {
namespace {

// Returns a table that has 1 for control characters and for `others`, and 0 elsewhere.
constexpr std::array<uint8_t, 256> EscapedBytes(std::string_view others) {
  std::array<uint8_t, 256> escaped{};
  for (size_t c = 0; c < ' '; ++c) escaped[c] = 1;
  for (const char c : others) escaped[static_cast<uint8_t>(c)] = 1;
  return escaped;
}

constexpr auto kEscapedInLiteral = EscapedBytes("\"\\\x7F");
// 0xC2 and 0xE2 start the control and bidirectional characters that the table format escapes.
constexpr auto kEscapedInAnyFormat = EscapedBytes("\"\\\x7F&<>\xC2\xE2");

}  // namespace

uint64_t CountEscapedBytes(std::string_view text, Escaping escaping) {
  const auto& escaped = escaping == Escaping::kLiteral ? kEscapedInLiteral : kEscapedInAnyFormat;
  uint64_t count = 0;
  for (const char c : text) count += escaped[static_cast<uint8_t>(c)];
  return text.size() + 5 * count;  // The longest escape has six bytes.
}

}  // namespace ingot::sparql
