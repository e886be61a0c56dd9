#include "format/syntax/write/xml_text.h"

#include <fmt/core.h>

#include <array>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

// 0xEF is included because it starts U+FFFE and U+FFFF.
constexpr std::array<bool, 256> kMayNeedEscape = [] {
  std::array<bool, 256> table{};
  table['&'] = table['<'] = table['>'] = table['\\'] = table[0xEF] = true;
  return table;
}();

// Removes one character or escape from the start of `text`, and returns its code point.
char32_t ConsumeCharacter(std::string_view& text) {
  Utf8Character character = DecodeUtf8(text);
  if (character.code == '\\') {
    character.size = text[1] == 'u' ? 6 : 2;
    character.code = DecodeUtf8(Unescape(text.substr(0, character.size))).code;
  }
  text.remove_prefix(character.size);
  return character.code;
}

}  // namespace

void AppendXmlText(std::string& out, std::string_view part, std::string_view term, Syntax syntax) {
  while (true) {
    size_t plain = 0;
    while (plain < part.size() && !kMayNeedEscape[static_cast<uint8_t>(part[plain])]) ++plain;
    out += part.substr(0, plain);
    part.remove_prefix(plain);
    if (part.empty()) return;

    const char32_t code = ConsumeCharacter(part);
    if (code == '&') {
      out += "&amp;";
    } else if (code == '<') {
      out += "&lt;";
    } else if (code == '>') {
      out += "&gt;";
    } else if (code == '\r') {
      out += "&#13;";
    } else if ((code < ' ' && code != '\t' && code != '\n') || code == 0xFFFE || code == 0xFFFF) {
      ThrowUnrepresentable(
          syntax, fmt::format("the character U+{:04X}", static_cast<uint32_t>(code)), term);
    } else {
      AppendUtf8(out, code);
    }
  }
}

}  // namespace ingot
