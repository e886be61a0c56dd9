#include "tools/query/value/date_time.h"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "format/rdf/characters.h"

namespace ingot::sparql {
namespace {

constexpr int64_t kDaySeconds = 86'400;
constexpr int64_t kWidestZoneMinutes = 14 * 60;

int64_t FloorDivide(int64_t a, int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

// From the start of 1970 to the first of a month, which may be the thirteenth.
int64_t DaysBefore(int64_t year, int64_t month) {
  // With years that start in March, the leap day comes last and months follow a pattern.
  if (month <= 2) {
    --year;
    month += 12;
  }
  const int64_t leap_days = FloorDivide(year, 4) - FloorDivide(year, 100) + FloorDivide(year, 400);
  return year * 365 + leap_days + (153 * (month - 3) + 2) / 5 - 719'468;
}

// Takes fields off the front of a text, and remembers whether all were there.
struct FieldReader {
  std::string_view rest;
  bool good = true;

  bool Accept(char c) {
    if (!rest.starts_with(c)) return false;
    rest.remove_prefix(1);
    return true;
  }
  bool AtDigit() const { return !rest.empty() && IsAsciiDigit(rest[0]); }
  int64_t Digit() {
    good = good && AtDigit();
    if (!good) return 0;
    return std::exchange(rest, rest.substr(1))[0] - '0';
  }
  int64_t Two(int64_t least, int64_t most) {
    int64_t value = Digit() * 10;
    value += Digit();
    good = good && value >= least && value <= most;
    return value;
  }
  int64_t After(char c, int64_t least, int64_t most) {
    good = good && Accept(c);
    return Two(least, most);
  }

  int64_t Year() {
    const int sign = Accept('-') ? -1 : 1;
    const size_t most = rest.starts_with('0') ? 4 : 11;
    int64_t year = 0;
    for (size_t count = 0; count < 4 || (count < most && AtDigit()); ++count) {
      year = year * 10 + Digit();
    }
    return sign * year;
  }
  int64_t Fraction() {
    int64_t fraction = Digit();
    for (int place = 1; place < DateTime::kFractionPlaces; ++place) {
      fraction = fraction * 10 + (AtDigit() ? Digit() : 0);
    }
    while (good && AtDigit()) Digit();
    return fraction;
  }
  std::optional<int16_t> Zone() {
    if (Accept('Z')) return 0;
    const bool negative = Accept('-');
    if (!negative && !Accept('+')) return std::nullopt;
    int64_t minutes = Two(0, 14) * 60;
    minutes += After(':', 0, 59);
    good = good && minutes <= kWidestZoneMinutes;
    return static_cast<int16_t>(negative ? -minutes : minutes);
  }
};

}  // namespace

std::optional<DateTime> ParseDateTime(std::string_view text, bool with_time) {
  FieldReader reader{text};
  const int64_t year = reader.Year();
  const int64_t month = reader.After('-', 1, 12);
  const int64_t first = DaysBefore(year, month);
  DateTime time{(first + reader.After('-', 1, DaysBefore(year, month + 1) - first) - 1) *
                kDaySeconds};
  if (with_time) {
    int64_t clock = reader.After('T', 0, 24) * 3600;
    clock += reader.After(':', 0, 59) * 60;
    clock += reader.After(':', 0, 59);
    if (reader.Accept('.')) time.fraction = reader.Fraction();
    if (clock > kDaySeconds || (clock == kDaySeconds && time.fraction > 0)) return std::nullopt;
    time.seconds += clock;
  }
  time.zone_minutes = reader.Zone();
  if (!reader.good || !reader.rest.empty()) return std::nullopt;
  return time;
}

CalendarFields FieldsOf(const DateTime& time) {
  const int64_t days = FloorDivide(time.seconds, kDaySeconds);
  const int64_t clock = time.seconds - days * kDaySeconds;
  int64_t year = 1971 + FloorDivide(days * 400, 146'097);  // Never too low.
  while (DaysBefore(year, 1) > days) --year;
  int64_t month = 12;
  while (DaysBefore(year, month) > days) --month;
  return {year,         month,           days - DaysBefore(year, month) + 1,
          clock / 3600, clock / 60 % 60, clock % 60};
}

std::string FormatZone(const DateTime& time) {
  if (!time.zone_minutes) return {};
  const int minutes = std::abs(*time.zone_minutes);
  if (minutes == 0) return "Z";
  return fmt::format("{}{:02}:{:02}", *time.zone_minutes < 0 ? '-' : '+', minutes / 60,
                     minutes % 60);
}

std::string FormatDateTime(const DateTime& time, bool with_time) {
  const CalendarFields at = FieldsOf(time);
  std::string text = fmt::format("{}{:04}-{:02}-{:02}", at.year < 0 ? "-" : "", std::abs(at.year),
                                 at.month, at.day);
  if (with_time) text += fmt::format("T{:02}:{:02}:{:02}", at.hour, at.minute, at.second);
  if (with_time && time.fraction > 0) {
    text += fmt::format(".{:0{}}", time.fraction, DateTime::kFractionPlaces);
    text.erase(text.find_last_not_of('0') + 1);
  }
  return text + FormatZone(time);
}

std::partial_ordering CompareDateTimes(const DateTime& a, const DateTime& b) {
  const auto compare = [&](int64_t shift) {
    return std::pair(a.instant() + shift, a.fraction) <=> std::pair(b.instant(), b.fraction);
  };
  if (a.zone_minutes.has_value() == b.zone_minutes.has_value()) return compare(0);
  const auto earliest = compare(-kWidestZoneMinutes * 60);
  if (earliest != compare(kWidestZoneMinutes * 60)) return std::partial_ordering::unordered;
  return earliest;
}

}  // namespace ingot::sparql
