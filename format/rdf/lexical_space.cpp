#include "format/rdf/lexical_space.h"

#include <algorithm>
#include <string>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

using Text = std::string_view;

// Each Take function removes what it recognises from the front of `text`.

bool Take(Text& text, char c) {
  if (!text.starts_with(c)) return false;
  text.remove_prefix(1);
  return true;
}

bool TakeSign(Text& text) { return Take(text, '+') || Take(text, '-'); }

Text TakeDigits(Text& text) {
  const Text digits = text.substr(0, std::ranges::find_if_not(text, IsAsciiDigit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool TakeDecimal(Text& text) {
  TakeSign(text);
  const bool whole = !TakeDigits(text).empty();
  return (Take(text, '.') && !TakeDigits(text).empty()) || whole;
}

bool IsDecimal(Text text) { return TakeDecimal(text) && text.empty(); }

bool IsFloat(Text text) {
  if (text == "INF" || text == "+INF" || text == "-INF" || text == "NaN") return true;
  if (!TakeDecimal(text)) return false;
  if (Take(text, 'e') || Take(text, 'E')) {
    TakeSign(text);
    if (TakeDigits(text).empty()) return false;
  }
  return text.empty();
}

// Requires: both are integers without '+' or leading zeros.
bool IsLess(Text a, Text b) {
  const bool negative = a.starts_with('-');
  if (negative != b.starts_with('-')) return negative;
  if (negative) std::swap(a, b);
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

// An empty bound is none.
bool IsInteger(Text text, Text least, Text most) {
  const bool negative = text.starts_with('-');
  TakeSign(text);
  Text digits = TakeDigits(text);
  if (digits.empty() || !text.empty()) return false;
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size() - 1));
  const std::string value = std::string(negative && digits != "0" ? "-" : "").append(digits);
  return (least.empty() || !IsLess(value, least)) && (most.empty() || !IsLess(most, value));
}

// -1 unless there are two digits in that range.
int TakeTwoDigits(Text& text, int least, int most) {
  if (text.size() < 2 || !IsAsciiDigit(text[0]) || !IsAsciiDigit(text[1])) return -1;
  const int value = (text[0] - '0') * 10 + (text[1] - '0');
  text.remove_prefix(2);
  return value >= least && value <= most ? value : -1;
}

bool TakeYear(Text& text, bool& is_leap) {
  Take(text, '-');
  const Text digits = TakeDigits(text);
  if (digits.size() < 4 || (digits.size() > 4 && digits[0] == '0')) return false;
  int year = 0;
  for (const char digit : digits) year = (year * 10 + (digit - '0')) % 400;
  is_leap = year % 4 == 0 && (year % 100 != 0 || year == 0);
  return true;
}

bool TakeTime(Text& text) {
  const int hour = TakeTwoDigits(text, 0, 24);
  const int most = hour == 24 ? 0 : 59;
  if (hour < 0 || !Take(text, ':') || TakeTwoDigits(text, 0, most) < 0 || !Take(text, ':') ||
      TakeTwoDigits(text, 0, most) < 0) {
    return false;
  }
  if (!Take(text, '.')) return true;
  const Text fraction = TakeDigits(text);
  return !fraction.empty() &&
         (hour < 24 || fraction.find_first_not_of('0') == std::string_view::npos);
}

bool IsTimeZone(Text text) {
  if (text == "Z") return true;
  const int hours = TakeSign(text) ? TakeTwoDigits(text, 0, 14) : -1;
  return hours >= 0 && Take(text, ':') && TakeTwoDigits(text, 0, hours == 14 ? 0 : 59) >= 0 &&
         text.empty();
}

// In `pattern`, y, m, d and t are the year, month, day and time, and z demands a time zone.
bool IsMoment(Text text, Text pattern) {
  constexpr int kDays[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  bool is_leap = true;
  int month = 1;
  for (const char part : pattern) {
    bool fits = false;
    if (part == 'y') {
      fits = TakeYear(text, is_leap);
    } else if (part == 'm') {
      month = TakeTwoDigits(text, 1, 12);
      fits = month > 0;
    } else if (part == 'd') {
      fits = TakeTwoDigits(text, 1, month == 2 && !is_leap ? 28 : kDays[month - 1]) > 0;
    } else if (part == 't') {
      fits = TakeTime(text);
    } else {
      fits = part == 'z' ? !text.empty() : Take(text, part);
    }
    if (!fits) return false;
  }
  return text.empty() || IsTimeZone(text);
}

// Numbers, each followed by one of `units`, in their order. Only seconds may have a fraction.
bool AreAmounts(Text text, Text units) {
  while (!text.empty()) {
    if (TakeDigits(text).empty()) return false;
    if (Take(text, '.') && (TakeDigits(text).empty() || text != "S")) return false;
    const size_t unit = text.empty() ? std::string_view::npos : units.find(text[0]);
    if (unit == std::string_view::npos) return false;
    units.remove_prefix(unit + 1);
    text.remove_prefix(1);
  }
  return true;
}

bool IsDuration(Text text, Text date_units, Text time_units) {
  Take(text, '-');
  if (!Take(text, 'P') || text.empty() || text.ends_with('T')) return false;
  const size_t time = text.find('T');
  return AreAmounts(text.substr(0, time), date_units) &&
         (time == std::string_view::npos || AreAmounts(text.substr(time + 1), time_units));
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
  // The bits that the padding leaves over must be zero.
  if (padding > 0 && Text(padding == 2 ? "AQgw" : "AEIMQUYcgkosw048").find(digits.back()) ==
                         std::string_view::npos) {
    return false;
  }
  return std::ranges::all_of(digits,
                             [](char c) { return IsAsciiAlphanumeric(c) || c == '+' || c == '/'; });
}

bool IsLanguage(Text text) {
  size_t run = 0;
  return IsLanguageTag(text) &&
         std::ranges::all_of(text, [&](char c) { return (run = c == '-' ? 0 : run + 1) <= 8; });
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
  Text name, least, most;
} kIntegers[] = {
    {"integer", "", ""},
    {"long", "-9223372036854775808", "9223372036854775807"},
    {"int", "-2147483648", "2147483647"},
    {"short", "-32768", "32767"},
    {"byte", "-128", "127"},
    {"nonNegativeInteger", "0", ""},
    {"positiveInteger", "1", ""},
    {"nonPositiveInteger", "", "0"},
    {"negativeInteger", "", "-1"},
    {"unsignedLong", "0", "18446744073709551615"},
    {"unsignedInt", "0", "4294967295"},
    {"unsignedShort", "0", "65535"},
    {"unsignedByte", "0", "255"},
};

constexpr struct {
  Text name, pattern;
} kMoments[] = {
    {"dateTime", "y-m-dTt"}, {"dateTimeStamp", "y-m-dTtz"},
    {"date", "y-m-d"},       {"time", "t"},
    {"gYearMonth", "y-m"},   {"gYear", "y"},
    {"gMonthDay", "--m-d"},  {"gMonth", "--m"},
    {"gDay", "---d"},
};

constexpr struct {
  Text name;
  bool (*fits)(Text);
} kOthers[] = {
    {"decimal", IsDecimal},
    {"double", IsFloat},
    {"float", IsFloat},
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
  if (!IriOf(datatype).starts_with(xsd::kNamespace)) return true;
  const Text name = IriOf(datatype).substr(xsd::kNamespace.size());
  for (const auto& type : kIntegers) {
    if (type.name == name) return IsInteger(text, type.least, type.most);
  }
  for (const auto& type : kMoments) {
    if (type.name == name) return IsMoment(text, type.pattern);
  }
  for (const auto& type : kOthers) {
    if (type.name == name) return type.fits(text);
  }
  return true;
}

}  // namespace ingot
