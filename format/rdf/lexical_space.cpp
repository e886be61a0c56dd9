#include "format/rdf/lexical_space.h"

#include <algorithm>
#include <string>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/rdf/xsd/consume.h"
#include "format/rdf/xsd/date_time.h"
#include "format/rdf/xsd/numeric.h"

namespace ingot {
namespace {

using Text = std::string_view;
using xsd::Consume;
using xsd::ConsumeDigits;

// Whether `text` is a series of numbers, each followed by one of `units`, in the order of `units`.
// Only seconds may have a fraction.
bool AreDurationFields(Text text, Text units) {
  while (!text.empty()) {
    if (ConsumeDigits(text).empty()) return false;
    if (Consume(text, '.') && (ConsumeDigits(text).empty() || text != "S")) return false;
    const size_t unit = text.empty() ? std::string_view::npos : units.find(text[0]);
    if (unit == std::string_view::npos) return false;
    units.remove_prefix(unit + 1);
    text.remove_prefix(1);
  }
  return true;
}

bool IsDuration(Text text, Text date_units, Text time_units) {
  Consume(text, '-');
  if (!Consume(text, 'P') || text.empty() || text.ends_with('T')) return false;
  const size_t time = text.find('T');
  return AreDurationFields(text.substr(0, time), date_units) &&
         (time == std::string_view::npos || AreDurationFields(text.substr(time + 1), time_units));
}

bool IsHex(Text text) {
  return text.size() % 2 == 0 &&
         std::ranges::all_of(text, [](char c) { return HexDigitValue(c) >= 0; });
}

bool IsNormalized(Text text) { return text.find_first_of("\t\n\r") == std::string_view::npos; }

bool IsToken(Text text) {
  return IsNormalized(text) && !text.starts_with(' ') && !text.ends_with(' ') &&
         text.find("  ") == std::string_view::npos;
}

bool IsBase64(Text text) {
  std::string digits(text);
  std::erase(digits, ' ');
  if (!IsToken(text) || digits.size() % 4 != 0) return false;
  const size_t padding = digits.ends_with("==") ? 2 : digits.ends_with('=') ? 1 : 0;
  digits.resize(digits.size() - padding);
  // The unused bits of the last digit before the padding must be zero.
  if (padding > 0 && Text(padding == 2 ? "AQgw" : "AEIMQUYcgkosw048").find(digits.back()) ==
                         std::string_view::npos) {
    return false;
  }
  return std::ranges::all_of(digits,
                             [](char c) { return IsAsciiAlphanumeric(c) || c == '+' || c == '/'; });
}

bool IsLanguage(Text text) {
  size_t length = 0;  // Of the current subtag.
  return IsLanguageTag(text) && std::ranges::all_of(text, [&](char c) {
           return (length = c == '-' ? 0 : length + 1) <= 8;
         });
}

bool IsNameToken(Text text) {
  if (text.empty()) return false;
  while (!text.empty()) {
    const auto [code, size] = DecodeUtf8(text);
    if (!IsNameCharacter(code) && code != '.' && code != ':') return false;
    text.remove_prefix(size);
  }
  return true;
}

bool IsName(Text text) {
  const char32_t first = DecodeUtf8(text).code;
  return IsNameToken(text) && (IsNameBase(first) || first == '_' || first == ':');
}

constexpr struct {
  Text name;
  bool (*is_valid)(Text);
} kOtherDatatypes[] = {
    {"boolean",
     [](Text text) { return text == "true" || text == "false" || text == "1" || text == "0"; }},
    {"duration", [](Text text) { return IsDuration(text, "YMD", "HMS"); }},
    {"yearMonthDuration", [](Text text) { return IsDuration(text, "YM", ""); }},
    {"dayTimeDuration", [](Text text) { return IsDuration(text, "D", "HMS"); }},
    {"hexBinary", IsHex},
    {"base64Binary", IsBase64},
    {"normalizedString", IsNormalized},
    {"token", IsToken},
    {"language", IsLanguage},
    {"NMTOKEN", IsNameToken},
    {"Name", IsName},
    {"NCName", [](Text text) { return IsName(text) && text.find(':') == std::string_view::npos; }},
};

}  // namespace

bool IsInLexicalSpace(std::string_view text, std::string_view datatype) {
  const Text name = xsd::LocalName(datatype);
  if (name.empty()) return true;
  if (const auto* type = xsd::FindNumericDatatype(name)) return xsd::IsValidNumber(text, *type);
  if (const auto* type = xsd::FindDateTimeDatatype(name)) {
    return xsd::ParseDateTime(text, *type).in_lexical_space();
  }
  for (const auto& type : kOtherDatatypes) {
    if (type.name == name) return type.is_valid(text);
  }
  return true;
}

}  // namespace ingot
