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

// The least double has 323 zeros between its point and its digits.
constexpr size_t kMaxFixedDigits = 400;

// "1.50" becomes "1.5", and "1.00" becomes "1". Requires: `number` ends with its fraction.
std::string_view WithoutIdleZeros(std::string_view number) {
  if (number.find('.') == std::string_view::npos) return number;
  number = number.substr(0, number.find_last_not_of('0') + 1);
  if (number.ends_with('.')) number.remove_suffix(1);
  return number;
}

void AppendClock(std::string& out, std::string_view text) {
  const size_t zone_start = std::min(text.find_first_of("+-Z"), text.size());
  std::string_view clock = text.substr(0, zone_start);
  if (clock.ends_with(' ')) clock.remove_suffix(1);
  out += WithoutIdleZeros(clock);
  if (clock.size() == 5) out += ":00";
  const std::string_view zone = text.substr(zone_start);
  if (zone.size() > 1 && zone.find_first_not_of("0:", 1) == std::string_view::npos) {
    out += 'Z';
  } else {
    out.append(zone).append(zone.size() == 3 ? ":00" : "");
  }
}

void AppendMoment(std::string& out, std::string_view text) {
  // XSD has a year 0, which is 1 BC.
  if (int year = 0; text.ends_with(" BC")) {
    text = {std::from_chars(text.data(), text.data() + text.size(), year).ptr,
            text.data() + text.size() - 3};
    out += fmt::format("{}{:04}", year > 1 ? "-" : "", year - 1);
  }
  const size_t date_end = text.find_first_of(" T");
  out += text.substr(0, date_end);
  if (date_end != std::string_view::npos) AppendClock(out += 'T', text.substr(date_end + 1));
}

Value BooleanFromText(std::string_view text) {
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

Value IntegerValue(int64_t number, std::string& space) {
  space.resize(20);
  char* const start = space.data();
  return {SqlType::kInteger, {start, std::to_chars(start, start + space.size(), number).ptr}};
}

Value DoubleValue(double number, std::string& space) {
  if (std::isnan(number)) return {SqlType::kDouble, "NaN"};
  if (std::isinf(number)) return {SqlType::kDouble, number < 0 ? "-INF" : "INF"};
  char digits[32];
  const std::string_view text(
      digits, std::to_chars(digits, std::end(digits), number, std::chars_format::scientific).ptr);
  const size_t letter = text.find('e');
  space.assign(text.substr(0, letter));
  if (space.find('.') == std::string::npos) space += ".0";
  space += text[letter + 1] == '-' ? "E-" : "E";
  space += text.substr(text[letter + 2] == '0' ? letter + 3 : letter + 2);
  return {SqlType::kDouble, space};
}

Value DecimalValue(double number, std::string& space) {
  if (!std::isfinite(number)) return DoubleValue(number, space);
  if (number == 0) return {SqlType::kDecimal, "0"};
  space.resize(kMaxFixedDigits);
  char* const start = space.data();
  return {
      SqlType::kDecimal,
      {start, std::to_chars(start, start + space.size(), number, std::chars_format::fixed).ptr}};
}

Value BinaryValue(std::string_view bytes, std::string& space) {
  space.resize(2 * bytes.size());
  for (size_t i = 0; i < bytes.size(); ++i) {
    space[2 * i] = "0123456789ABCDEF"[static_cast<uint8_t>(bytes[i]) >> 4];
    space[2 * i + 1] = "0123456789ABCDEF"[bytes[i] & 15];
  }
  return {SqlType::kBinary, space};
}

Value ValueFromText(SqlType type, std::string_view text, std::string& space) {
  if (type == SqlType::kString || type == SqlType::kInteger) return {type, text};
  if (type == SqlType::kBoolean) return BooleanFromText(text);
  if (type == SqlType::kDouble) {
    double number = 0;
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, number);
    return error == std::errc() && rest == end ? DoubleValue(number, space)
                                               : Value{SqlType::kString, text};
  }
  space.clear();
  if (type == SqlType::kDecimal) {
    space = WithoutIdleZeros(text);
  } else if (type == SqlType::kTime) {
    AppendClock(space, text);
  } else {
    // SQLite keeps either in a column of either type.
    AppendMoment(space, text);
    type = space.find('T') == std::string::npos ? SqlType::kDate : SqlType::kDateTime;
  }
  return IsInLexicalSpace(space, NaturalDatatype(type)) ? Value{type, space}
                                                        : Value{SqlType::kString, text};
}

}  // namespace ingot::mapping
