#include "tools/export/stores/tdb2/terms/unreadable_literal.h"

#include "format/rdf/xsd/consume.h"
#include "format/rdf/xsd/date_time.h"
#include "tools/export/stores/tdb2/terms/inline_value.h"

namespace ingot::tdb2 {
namespace {

// Jena reads the digits of a fraction, without trailing zeros, as one 32-bit integer.
bool FractionOverflows(std::string_view digits) {
  digits = digits.substr(0, digits.find_last_not_of('0') + 1);
  return !digits.empty() && !ParseInt32(digits);
}

bool IsUnreadableTime(std::string_view text, const xsd::DateTimeDatatype& datatype) {
  const size_t point = text.find('.');
  if (point == std::string_view::npos) return false;
  std::string_view rest = text.substr(point + 1);
  return FractionOverflows(xsd::ConsumeDigits(rest)) &&
         xsd::ParseDateTime(text, datatype).in_lexical_space() && ParseInt32(text);
}

// Skips the fields that have these designators, in this order, and that fit in 32 bits.
void SkipDurationFields(std::string_view& text, std::string_view designators) {
  for (const char designator : designators) {
    std::string_view rest = text;
    if (ParseInt32(xsd::ConsumeDigits(rest)) && xsd::Consume(rest, designator)) text = rest;
  }
}

bool IsUnreadableDuration(std::string_view text) {
  xsd::Consume(text, '-');
  if (!xsd::Consume(text, 'P')) return false;
  SkipDurationFields(text, "YMD");
  if (!xsd::Consume(text, 'T')) return false;
  SkipDurationFields(text, "HM");
  const std::string_view seconds = xsd::ConsumeDigits(text);
  const bool has_point = xsd::Consume(text, '.');
  const std::string_view fraction = xsd::ConsumeDigits(text);
  if (text != "S" || (has_point ? fraction : seconds).empty()) return false;
  return !ParseInt32(seconds) || FractionOverflows(fraction);
}

}  // namespace

bool IsUnreadableBeforeJena6(std::string_view datatype, std::string_view text) {
  // Jena computes no value for the datatypes that are derived from xsd:duration.
  if (datatype == "duration") return IsUnreadableDuration(text);
  if (datatype == "dateTimeStamp") datatype = "dateTime";
  if (datatype != "dateTime" && datatype != "time") return false;
  return IsUnreadableTime(text, *xsd::FindDateTimeDatatype(datatype));
}

}  // namespace ingot::tdb2
