#include "tools/export/stores/tdb2/terms/inline_dates.h"

#include <cstdint>

#include "format/rdf/xsd/numeric.h"

namespace ingot::tdb2 {
namespace {

constexpr uint64_t kDateTimeType = 5;
constexpr uint64_t kDateTimeStampType = 6;
constexpr uint64_t kDateType = 7;

// A zone is stored in quarters of an hour. These two codes are also those of -00:15 and -00:30.
constexpr int64_t kZoneZ = -1;
constexpr int64_t kNoZone = -2;

// Consumes a separator and two digits.
int64_t ConsumeField(std::string_view& text) {
  const int value = (text[1] - '0') * 10 + (text[2] - '0');
  text.remove_prefix(3);
  return value;
}

// `fraction` is a point and digits. Returns nothing if it is not a whole number of milliseconds.
std::optional<int64_t> Milliseconds(std::string_view fraction) {
  fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
  if (fraction.size() > 4) {
    // Jena compares doubles, so it takes a fraction that underflows for zero.
    const bool underflows = ParseInt32(fraction.substr(1)) &&
                            xsd::ParseFloatingPoint(fraction, xsd::NumberType::kDouble) == 0;
    return underflows ? std::optional<int64_t>(0) : std::nullopt;
  }
  int64_t milliseconds = 0;
  for (size_t at = 1; at <= 3; ++at) {
    milliseconds = milliseconds * 10 + (at < fraction.size() ? fraction[at] - '0' : 0);
  }
  return milliseconds;
}

}  // namespace

std::optional<InlineValue> InlineDate(const TypedLiteral& literal,
                                      const xsd::DateTimeDatatype& datatype,
                                      const JenaVersion& version) {
  xsd::DateTimeDatatype zone_optional = datatype;
  zone_optional.requires_zone = false;
  const xsd::ParsedDateTime parsed = xsd::ParseDateTime(literal.trimmed, zone_optional);
  if (!parsed.in_lexical_space()) return std::nullopt;

  // The fields are taken from the text, because Jena keeps 24:00:00 as it is written.
  std::string_view rest = literal.trimmed;
  const size_t year_size = rest.find('-', 1);
  const std::optional<int32_t> written_year = ParseInt32(rest.substr(0, year_size));
  if (!written_year) return std::nullopt;
  const int64_t year = *written_year % 1'000'000'000;  // Jena overlooks the billions.
  if (year < 0 || year >= 8000) return std::nullopt;
  bool changed = year_size != 4;
  rest.remove_prefix(year_size);
  int64_t fields = year << 4 | ConsumeField(rest);
  fields = (fields << 5 | ConsumeField(rest)) << 27;

  if (datatype.has_time) {
    fields |= ConsumeField(rest) << 22;
    fields |= ConsumeField(rest) << 16;
    fields |= ConsumeField(rest) * 1000;
    if (rest.starts_with('.')) {
      const std::string_view fraction = rest.substr(0, rest.find_first_of("Z+-"));
      const std::optional<int64_t> milliseconds = Milliseconds(fraction);
      if (!milliseconds) return std::nullopt;
      fields += *milliseconds;
      changed = changed || fraction.size() > 4 || fraction.ends_with('0');
      rest.remove_prefix(fraction.size());
    }
  }

  const bool has_offset = rest.size() > 1;
  int64_t zone = rest.empty() ? kNoZone : kZoneZ;
  if (has_offset) {
    const int minutes = parsed.value.zone_minutes.value_or(0);
    if (minutes % 15 != 0) return std::nullopt;
    zone = minutes / 15;
    changed = changed || zone == kZoneZ || zone == kNoZone || rest == "-00:00";
  }
  if (*written_year == 0 && !version.IsAtLeast({4, 2}, literal.term, "accept the year 0000")) {
    return std::nullopt;
  }

  uint64_t type = datatype.has_time ? kDateTimeType : kDateType;
  if (datatype.requires_zone) {
    // Without a zone, this becomes an xsd:dateTime. Jena misses an offset before white space.
    const bool is_stamp = rest == "Z" || (has_offset && literal.lexical_form.ends_with(rest));
    if (is_stamp) type = kDateTimeStampType;
    changed = changed || !is_stamp;
  }
  return InlineValue{InlineId(type, LowBits(zone, 7) << 49 | LowBits(fields, 49)), changed};
}

}  // namespace ingot::tdb2
