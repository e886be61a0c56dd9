#include "format/image/lookup_tables.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "format/rdf/floating_point.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

constexpr std::string_view kNumberTypes[] = {"integer",
                                             "decimal",
                                             "double",
                                             "float",
                                             "int",
                                             "long",
                                             "short",
                                             "byte",
                                             "unsignedLong",
                                             "unsignedInt",
                                             "unsignedShort",
                                             "unsignedByte",
                                             "positiveInteger",
                                             "nonNegativeInteger",
                                             "negativeInteger",
                                             "nonPositiveInteger"};
constexpr std::string_view kInstantTypes[] = {"dateTime", "date", "dateTimeStamp"};

// The seconds of more distant years would not fit in a key. They share the first and the last.
constexpr int64_t kMaxYear = 99'999'999'999;

// Empty unless `datatype` is one of XML Schema's.
std::string_view XsdName(std::string_view datatype) {
  if (datatype.empty() || !IriOf(datatype).starts_with(xsd::kNamespace)) return {};
  return IriOf(datatype).substr(xsd::kNamespace.size());
}

int64_t TwoDigits(std::string_view text, size_t at) {
  return (text[at] - '0') * 10 + (text[at + 1] - '0');
}

int64_t DaysSince1970(int64_t year, int64_t month, int64_t day) {
  constexpr int64_t kDaysPer400Years = 146'097;
  constexpr int64_t kDaysFromYearZero = 719'468;
  // Years that start in March have their leap day last.
  if (month <= 2) --year;
  const int64_t cycle = (year >= 0 ? year : year - 399) / 400;
  const int64_t years = year - cycle * 400;
  const int64_t days = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return cycle * kDaysPer400Years + years * 365 + years / 4 - years / 100 + days -
         kDaysFromYearZero;
}

// Requires: `text` is in the lexical space of one of kInstantTypes.
int64_t SecondsOf(std::string_view text) {
  int64_t year = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), year);
  if (error != std::errc() || year > kMaxYear || year < -kMaxYear) {
    return text[0] == '-' ? INT64_MIN : INT64_MAX;
  }
  text.remove_prefix(static_cast<size_t>(end - text.data()));
  int64_t minutes = DaysSince1970(year, TwoDigits(text, 1), TwoDigits(text, 4)) * 24 * 60;
  int64_t seconds = 0;
  text.remove_prefix(std::string_view("-MM-DD").size());
  if (text.starts_with('T')) {
    minutes += TwoDigits(text, 1) * 60 + TwoDigits(text, 4);
    seconds = TwoDigits(text, 7);
  }
  if (const size_t zone = text.find_first_of("+-"); zone != std::string_view::npos) {
    const int64_t ahead = TwoDigits(text, zone + 1) * 60 + TwoDigits(text, zone + 4);
    minutes += text[zone] == '+' ? -ahead : ahead;
  }
  return minutes * 60 + seconds;
}

}  // namespace

uint64_t NumberKey(double value) {
  const auto bits = std::bit_cast<uint64_t>(value == 0 ? 0.0 : value);
  return value < 0 ? ~bits : bits | uint64_t{1} << 63;
}

std::optional<Row> LiteralRow(std::string_view term, Id id) {
  if (!term.starts_with('"') || !term.ends_with('>')) return std::nullopt;
  const LiteralParts parts = SplitLiteral(term);
  const std::string_view type = XsdName(parts.datatype);
  const bool number = std::ranges::count(kNumberTypes, type) > 0;
  if (!number && std::ranges::count(kInstantTypes, type) == 0) return std::nullopt;
  // None of these types allows a character that is escaped.
  if (!IsInLexicalSpace(parts.escaped, parts.datatype)) return std::nullopt;
  if (!number) {
    return Row{static_cast<uint64_t>(Scale::kInstant), InstantKey(SecondsOf(parts.escaped)), id, 0};
  }
  const double value =
      type == "float" ? ParseXsdFloat(parts.escaped) : ParseXsdDouble(parts.escaped);
  if (std::isnan(value)) return std::nullopt;
  return Row{static_cast<uint64_t>(Scale::kNumber), NumberKey(value), id, 0};
}

}  // namespace ingot
