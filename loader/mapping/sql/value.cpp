#include "loader/mapping/sql/value.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "format/rdf/characters.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/vocabulary.h"

namespace ingot::mapping {
namespace {

// The smallest double has 323 zeros between the decimal point and its digits.
constexpr size_t kMaxFixedDigits = 400;

// Turns "1.50" into "1.5", and "1.00" into "1". Requires: nothing follows the fraction.
std::string_view TrimFractionZeros(std::string_view number) {
  if (number.find('.') == std::string_view::npos) return number;
  number = number.substr(0, number.find_last_not_of('0') + 1);
  if (number.ends_with('.')) number.remove_suffix(1);
  return number;
}

void AppendTime(std::string& out, std::string_view text) {
  const size_t zone_start = std::min(text.find_first_of("+-Z"), text.size());
  std::string_view time_of_day = text.substr(0, zone_start);
  if (time_of_day.ends_with(' ')) time_of_day.remove_suffix(1);
  out += TrimFractionZeros(time_of_day);
  if (time_of_day.size() == 5) out += ":00";
  const std::string_view zone = text.substr(zone_start);
  if (zone.size() > 1 && zone.find_first_not_of("0:", 1) == std::string_view::npos) {
    out += 'Z';
  } else {
    out.append(zone).append(zone.size() == 3 ? ":00" : "");
  }
}

void AppendDateTime(std::string& out, std::string_view text) {
  // XSD has a year 0, which is 1 BC.
  if (int year = 0; text.ends_with(" BC")) {
    text = {std::from_chars(text.data(), text.data() + text.size(), year).ptr,
            text.data() + text.size() - 3};
    out += fmt::format("{}{:04}", year > 1 ? "-" : "", year - 1);
  }
  const size_t date_end = text.find_first_of(" T");
  out += text.substr(0, date_end);
  if (date_end != std::string_view::npos) AppendTime(out += 'T', text.substr(date_end + 1));
}

SqlValue BooleanFromText(std::string_view text) {
  const auto is = [&](std::string_view word) { return EqualsIgnoringCase(text, word); };
  if (is("t") || is("true")) return {SqlType::kBoolean, "true"};
  if (is("f") || is("false")) return {SqlType::kBoolean, "false"};
  return {SqlType::kString, text};
}

}  // namespace

std::string_view NaturalDatatype(SqlType type) {
  constexpr std::string_view kDatatypes[] = {"",
                                             xsd::kString,
                                             "<http://www.w3.org/2001/XMLSchema#hexBinary>",
                                             xsd::kInteger,
                                             xsd::kDecimal,
                                             xsd::kDouble,
                                             xsd::kBoolean,
                                             xsd::kDate,
                                             "<http://www.w3.org/2001/XMLSchema#time>",
                                             xsd::kDateTime};
  return kDatatypes[static_cast<size_t>(type)];
}

SqlValue IntegerValue(int64_t number, std::string& buffer) {
  buffer.resize(20);
  char* const start = buffer.data();
  return {SqlType::kInteger, {start, std::to_chars(start, start + buffer.size(), number).ptr}};
}

SqlValue DoubleValue(double number, std::string& buffer) {
  if (std::isnan(number)) return {SqlType::kDouble, "NaN"};
  if (std::isinf(number)) return {SqlType::kDouble, number < 0 ? "-INF" : "INF"};
  char digits[32];
  const std::string_view text(
      digits, std::to_chars(digits, std::end(digits), number, std::chars_format::scientific).ptr);
  const size_t letter = text.find('e');
  buffer.assign(text.substr(0, letter));
  if (buffer.find('.') == std::string::npos) buffer += ".0";
  buffer += text[letter + 1] == '-' ? "E-" : "E";
  buffer += text.substr(text[letter + 2] == '0' ? letter + 3 : letter + 2);
  return {SqlType::kDouble, buffer};
}

SqlValue DecimalValue(double number, std::string& buffer) {
  if (!std::isfinite(number)) return DoubleValue(number, buffer);
  if (number == 0) return {SqlType::kDecimal, "0"};
  buffer.resize(kMaxFixedDigits);
  char* const start = buffer.data();
  const auto result = std::to_chars(start, start + buffer.size(), number, std::chars_format::fixed);
  return {SqlType::kDecimal, {start, result.ptr}};
}

SqlValue BinaryValue(std::string_view bytes, std::string& buffer) {
  buffer.resize(2 * bytes.size());
  for (size_t i = 0; i < bytes.size(); ++i) {
    buffer[2 * i] = "0123456789ABCDEF"[static_cast<uint8_t>(bytes[i]) >> 4];
    buffer[2 * i + 1] = "0123456789ABCDEF"[bytes[i] & 15];
  }
  return {SqlType::kBinary, buffer};
}

SqlValue ValueFromText(SqlType type, std::string_view text, std::string& buffer) {
  if (type == SqlType::kString || type == SqlType::kInteger) return {type, text};
  if (type == SqlType::kBoolean) return BooleanFromText(text);
  if (type == SqlType::kDouble) {
    double number = 0;
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, number);
    return error == std::errc() && rest == end ? DoubleValue(number, buffer)
                                               : SqlValue{SqlType::kString, text};
  }
  buffer.clear();
  if (type == SqlType::kDecimal) {
    buffer = TrimFractionZeros(text);
  } else if (type == SqlType::kTime) {
    AppendTime(buffer, text);
  } else {
    // SQLite allows both dates and timestamps in a column of either type.
    AppendDateTime(buffer, text);
    type = buffer.find('T') == std::string::npos ? SqlType::kDate : SqlType::kDateTime;
  }
  return IsInLexicalSpace(buffer, NaturalDatatype(type)) ? SqlValue{type, buffer}
                                                         : SqlValue{SqlType::kString, text};
}

}  // namespace ingot::mapping
