#pragma once

// xsd:dateTime and xsd:date.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot::sparql {

struct DateTime {
  static constexpr int kFractionPlaces = 18;  // Later ones are ignored.

  int64_t seconds = 0;  // On the local clock, since the start of 1970.
  int64_t fraction = 0;
  std::optional<int16_t> zone_minutes;

  // Takes a missing time zone for UTC.
  int64_t instant() const { return seconds - int64_t{60} * zone_minutes.value_or(0); }
};

struct CalendarFields {
  int64_t year;
  int64_t month;
  int64_t day;
  int64_t hour;
  int64_t minute;
  int64_t second;
};

// Empty if `text` is ill-formed, or its year has more than eleven digits.
std::optional<DateTime> ParseDateTime(std::string_view text, bool with_time);
std::string FormatDateTime(const DateTime& time, bool with_time);
// "Z", "-08:00", or nothing.
std::string FormatZone(const DateTime& time);
CalendarFields FieldsOf(const DateTime& time);

// Unordered where only one has a time zone, and they lie within 14 hours of each other.
std::partial_ordering CompareDateTimes(const DateTime& a, const DateTime& b);

}  // namespace ingot::sparql
