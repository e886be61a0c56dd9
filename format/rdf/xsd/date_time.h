#pragma once

// The date and time datatypes of XML Schema. Validation, the literals index and the query engine
// all parse them here. They differ only in how they treat a year that is out of range.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot::xsd {

// Describes a datatype by the fields of its lexical forms. Any form may end in a time zone.
struct DateTimeDatatype {
  std::string_view name;  // The local name, such as "gYearMonth".
  bool has_year = false;
  bool has_month = false;
  bool has_day = false;
  bool has_time = false;
  bool requires_zone = false;

  // True for xsd:dateTime, xsd:dateTimeStamp and xsd:date.
  bool has_full_date() const { return has_year && has_day; }
};

// Returns the date or time datatype with the local name `name`, or null.
const DateTimeDatatype* FindDateTimeDatatype(std::string_view name);

struct DateTime {
  static constexpr int kFractionPlaces = 18;  // Further digits are ignored.

  int64_t seconds = 0;                  // Since the start of 1970, in local time.
  int64_t fraction = 0;                 // Of a second, in units of 10^-kFractionPlaces.
  std::optional<int16_t> zone_minutes;  // The offset from UTC.

  // Returns the seconds since the start of 1970 in UTC. A missing time zone counts as UTC.
  int64_t instant() const { return seconds - int64_t{60} * zone_minutes.value_or(0); }
};

enum class DateTimeStatus : uint8_t {
  kValid,
  // The form is valid, but its year has more than eleven digits, so instant() is clamped to the
  // minimum or maximum of int64_t. The literals index stores that. Queries treat it as ill-typed.
  kYearOutOfRange,
  kInvalid,
};

struct ParsedDateTime {
  DateTimeStatus status = DateTimeStatus::kInvalid;
  DateTime value;  // Meaningful only for a datatype with a full date. A date starts at 00:00:00.

  bool in_lexical_space() const { return status != DateTimeStatus::kInvalid; }
};

ParsedDateTime ParseDateTime(std::string_view text, const DateTimeDatatype& datatype);

// Returns a lexical form of xsd:dateTime if `with_time` is set, and otherwise one of xsd:date.
std::string FormatDateTime(const DateTime& time, bool with_time);
// Returns "Z", an offset such as "-08:00", or an empty string if there is no time zone.
std::string FormatZone(const DateTime& time);

struct CalendarFields {
  int64_t year;
  int64_t month;
  int64_t day;
  int64_t hour;
  int64_t minute;
  int64_t second;
};

// Returns the fields in local time, in the proleptic Gregorian calendar.
CalendarFields FieldsOf(const DateTime& time);

// The result is unordered if only one value has a time zone and the two are within 14 hours.
std::partial_ordering CompareDateTimes(const DateTime& a, const DateTime& b);

}  // namespace ingot::xsd
