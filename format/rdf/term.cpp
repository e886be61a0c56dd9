#include "format/rdf/term.h"

#include <array>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

// The characters that have a short escape, and the letters that follow the backslash.
constexpr std::string_view kShortEscaped = "\b\t\n\f\r\"\\";
constexpr std::string_view kShortEscapes = "btnfr\"\\";

// 0xEF is included because it is the first byte of U+FFFE and U+FFFF.
constexpr std::array<bool, 256> kMayNeedEscape = [] {
  std::array<bool, 256> table{};
  for (int byte = 0; byte < 0x20; ++byte) table[byte] = true;
  table['"'] = table['\\'] = table[0x7F] = table[0xEF] = true;
  return table;
}();

void AppendNumericEscape(std::string& out, char32_t code) {
  out += "\\u";
  for (int shift = 12; shift >= 0; shift -= 4) out += "0123456789ABCDEF"[code >> shift & 15];
}

}  // namespace

void AppendIri(std::string& out, std::string_view iri) {
  out += '<';
  out += iri;
  out += '>';
}

bool IsBlankLabel(std::string_view label) {
  if (label.empty() || label.back() == '.' || !IsLabelStart(DecodeUtf8(label).code)) return false;
  while (!label.empty()) {
    const auto [code, size] = DecodeUtf8(label);
    if (!IsNameCharacter(code) && code != '.') return false;
    label.remove_prefix(size);
  }
  return true;
}

bool IsLanguageTag(std::string_view tag) {
  constexpr size_t kMaxLanguageLetters = 8;
  if (tag.substr(0, tag.find('-')).size() > kMaxLanguageLetters) return false;
  bool first_group = true;
  char previous = '-';
  for (const char c : tag) {
    if (c == '-' && previous != '-') {
      first_group = false;
    } else if (!(first_group ? IsAsciiLetter(c) : IsAsciiAlphanumeric(c))) {
      return false;
    }
    previous = c;
  }
  return previous != '-';
}

void AppendEscaped(std::string& out, std::string_view text) {
  size_t copied = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (!kMayNeedEscape[static_cast<uint8_t>(text[at])]) continue;
    const auto [code, size] = DecodeUtf8(text.substr(at));
    if (size == 0 || (code > 0x7F && code < 0xFFFE)) continue;
    out += text.substr(copied, at - copied);
    copied = at + size;
    AppendEscaped(out, code);
  }
  out += text.substr(copied);
}

void AppendEscaped(std::string& out, char32_t code) {
  if (code < 0x80 ? !kMayNeedEscape[code] : code != 0xFFFE && code != 0xFFFF) {
    return AppendUtf8(out, code);
  }
  for (size_t index = 0; index < kShortEscaped.size(); ++index) {
    if (code != static_cast<char32_t>(kShortEscaped[index])) continue;
    out += '\\';
    out += kShortEscapes[index];
    return;
  }
  AppendNumericEscape(out, code);
}

void AppendUnescaped(std::string& out, std::string_view escaped) {
  for (size_t at; (at = escaped.find('\\')) != std::string_view::npos;) {
    out += escaped.substr(0, at);
    if (escaped[at + 1] == 'u') {
      char32_t code = 0;
      for (const char digit : escaped.substr(at + 2, 4)) code = code * 16 + HexDigitValue(digit);
      AppendUtf8(out, code);
      escaped.remove_prefix(at + 6);
    } else {
      out += kShortEscaped.at(kShortEscapes.find(escaped[at + 1]));
      escaped.remove_prefix(at + 2);
    }
  }
  out += escaped;
}

std::string Unescape(std::string_view escaped) {
  std::string text;
  AppendUnescaped(text, escaped);
  return text;
}

void AppendLiteral(std::string& out, std::string_view text) {
  out += '"';
  AppendEscaped(out, text);
  out += '"';
}

void AppendLanguageLiteral(std::string& out, std::string_view text, std::string_view language,
                           std::string_view direction) {
  AppendLiteral(out, text);
  out += '@';
  for (const char c : language) out += AsciiLower(c);
  if (!direction.empty()) out.append("--").append(direction);
}

void AppendTypedLiteral(std::string& out, std::string_view text, std::string_view datatype) {
  AppendLiteral(out, text);
  if (datatype != xsd::kString) out.append("^^").append(datatype);
}

bool NeedsLanguage(std::string_view datatype) {
  return datatype == rdf::kLangString || datatype == rdf::kDirLangString;
}

LiteralParts SplitLiteral(std::string_view term) {
  // Neither a language tag nor a datatype can contain a quote.
  const size_t close = term.rfind('"');
  LiteralParts parts{.escaped = term.substr(1, close - 1)};
  const std::string_view rest = term.substr(close + 1);
  if (rest.starts_with('^')) {
    parts.datatype = rest.substr(2);
  } else if (rest.starts_with('@')) {
    const size_t dashes = rest.find("--");
    parts.language = rest.substr(0, dashes).substr(1);
    if (dashes != std::string_view::npos) parts.direction = rest.substr(dashes + 2);
  }
  return parts;
}

void AppendTripleTerm(std::string& out, std::string_view subject, std::string_view predicate,
                      std::string_view object) {
  out.append("<<( ").append(subject).append(" ").append(predicate).append(" ");
  out.append(object).append(" )>>");
}

Statement SplitTripleTerm(std::string_view term) {
  const std::string_view inner = term.substr(4, term.size() - 8);
  const size_t first = inner.find(' ');
  const size_t second = inner.find(' ', first + 1);
  return {inner.substr(0, first), inner.substr(first + 1, second - first - 1),
          inner.substr(second + 1)};
}

}  // namespace ingot
