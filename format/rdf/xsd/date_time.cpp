#include "format/rdf/xsd/date_time.h"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "format/rdf/xsd/consume.h"

namespace ingot::xsd {
namespace {

constexpr DateTimeDatatype kDateTimeDatatypes[] = {
    // name, year, month, day, time, requires_zone
    {"dateTime", true, true, true, true},
    {"date", true, true, true},
    {"dateTimeStamp", true, true, true, true, true},
    {.name = "time", .has_time = true},
    {.name = "gYearMonth", .has_year = true, .has_month = true},
    {.name = "gYear", .has_year = true},
    {.name = "gMonthDay", .has_month = true, .has_day = true},
    {.name = "gMonth", .has_month = true},
    {.name = "gDay", .has_day = true},
};

constexpr int64_t kDaySeconds = 86'400;
constexpr int64_t kMaxZoneMinutes = 14 * 60;
// The seconds of a year with more digits might not fit in 64 bits.
constexpr size_t kMaxYearDigits = 11;

int64_t FloorDivide(int64_t a, int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

// Returns the days from the start of 1970 to the first day of `month`, which may be 13.
int64_t DaysBefore(int64_t year, int64_t month) {
  // If years start in March, the leap day comes last and the month lengths follow a pattern.
  if (month <= 2) {
    --year;
    month += 12;
  }
  const int64_t leap_days = FloorDivide(year, 4) - FloorDivide(year, 100) + FloorDivide(year, 400);
  return year * 365 + leap_days + (153 * (month - 3) + 2) / 5 - 719'468;
}

// Consumes the fields of a lexical form from left to right. An error clears `valid`, and later
// results are then meaningless.
struct FieldParser {
  std::string_view rest;
  bool valid = true;
  bool year_out_of_range = false;

  void Expect(char c) { valid = valid && Consume(rest, c); }

  int64_t TwoDigits(int64_t min, int64_t max) {
    valid = valid && rest.size() >= 2 && IsDigit(rest[0]) && IsDigit(rest[1]);
    if (!valid) return min;
    const int64_t value = (rest[0] - '0') * 10 + (rest[1] - '0');
    rest.remove_prefix(2);
    valid = value >= min && value <= max;
    return value;
  }
  int64_t TwoDigitsAfter(char separator, int64_t min, int64_t max) {
    Expect(separator);
    return TwoDigits(min, max);
  }

  int64_t Year() {
    const int sign = Consume(rest, '-') ? -1 : 1;
    std::string_view digits = ConsumeDigits(rest);
    valid = valid && (digits.size() == 4 || (digits.size() > 4 && digits[0] != '0'));
    year_out_of_range = digits.size() > kMaxYearDigits;
    // The last four digits are enough to tell a leap year.
    if (year_out_of_range) digits.remove_prefix(digits.size() - 4);
    int64_t year = 0;
    for (const char c : digits) year = year * 10 + (c - '0');
    return sign * year;
  }

  // Returns the seconds since midnight.
  int64_t TimeOfDay() {
    int64_t seconds = TwoDigits(0, 24) * 3600;
    seconds += TwoDigitsAfter(':', 0, 59) * 60;
    return seconds + TwoDigitsAfter(':', 0, 59);
  }

  // At 24:00:00 every digit must be zero, including those that DateTime ignores.
  int64_t Fraction(bool end_of_day) {
    if (!Consume(rest, '.')) return 0;
    const std::string_view digits = ConsumeDigits(rest);
    valid = valid && !digits.empty();
    if (end_of_day && digits.find_first_not_of('0') != std::string_view::npos) valid = false;
    int64_t fraction = 0;
    for (size_t i = 0; i < DateTime::kFractionPlaces; ++i) {
      fraction = fraction * 10 + (i < digits.size() ? digits[i] - '0' : 0);
    }
    return fraction;
  }

  std::optional<int16_t> Zone() {
    if (Consume(rest, 'Z')) return 0;
    const bool negative = Consume(rest, '-');
    if (!negative && !Consume(rest, '+')) return std::nullopt;
    int64_t minutes = TwoDigits(0, 14) * 60;
    minutes += TwoDigitsAfter(':', 0, 59);
    valid = valid && minutes <= kMaxZoneMinutes;
    return static_cast<int16_t>(negative ? -minutes : minutes);
  }
};

}  // namespace

const DateTimeDatatype* FindDateTimeDatatype(std::string_view name) {
  for (const DateTimeDatatype& datatype : kDateTimeDatatypes) {
    if (datatype.name == name) return &datatype;
  }
  return nullptr;
}

ParsedDateTime ParseDateTime(std::string_view text, const DateTimeDatatype& datatype) {
  FieldParser parser{text};
  DateTime time;
  // A hyphen stands for a missing year or month, as in --02-29 and ---31. The defaults, a leap year
  // and January, allow every day.
  const int64_t year = datatype.has_year ? parser.Year() : 1972;
  if (!datatype.has_year && !datatype.has_time) parser.Expect('-');
  const int64_t month = datatype.has_month ? parser.TwoDigitsAfter('-', 1, 12) : 1;
  if (datatype.has_day) {
    if (!datatype.has_month) parser.Expect('-');
    const int64_t first_day = DaysBefore(year, month);
    const int64_t day = parser.TwoDigitsAfter('-', 1, DaysBefore(year, month + 1) - first_day);
    time.seconds = (first_day + day - 1) * kDaySeconds;
    if (datatype.has_time) parser.Expect('T');
  }
  if (datatype.has_time) {
    const int64_t time_of_day = parser.TimeOfDay();
    if (time_of_day > kDaySeconds) return {};
    time.seconds += time_of_day;
    time.fraction = parser.Fraction(time_of_day == kDaySeconds);
  }
  time.zone_minutes = parser.Zone();
  if (!parser.valid || !parser.rest.empty() || (datatype.requires_zone && !time.zone_minutes)) {
    return {};
  }
  if (!parser.year_out_of_range) return {DateTimeStatus::kValid, time};
  return {DateTimeStatus::kYearOutOfRange, {text[0] == '-' ? INT64_MIN : INT64_MAX}};
}

CalendarFields FieldsOf(const DateTime& time) {
  const int64_t days = FloorDivide(time.seconds, kDaySeconds);
  const int64_t clock = time.seconds - days * kDaySeconds;
  int64_t year = 1971 + FloorDivide(days * 400, 146'097);  // This estimate is never too low.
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
  const auto earliest = compare(-kMaxZoneMinutes * 60);
  if (earliest != compare(kMaxZoneMinutes * 60)) return std::partial_ordering::unordered;
  return earliest;
}

}  // namespace ingot::xsd
