#pragma once

// SQL values in the canonical lexical forms of their natural datatypes (R2RML, section 10.2).

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot::mapping {

enum class SqlType : uint8_t {
  kNull,
  kString,
  kBinary,
  kInteger,
  kDecimal,
  kDouble,
  kBoolean,
  kDate,
  kTime,
  kDateTime
};

struct Value {
  SqlType type = SqlType::kNull;
  std::string_view text;  // Of a string, any bytes. Of the other types, ASCII without escapes.
};

// An IRI term. Requires: `type` is not kNull.
std::string_view NaturalDatatype(SqlType type);

// The results of these may point into `space`.
Value IntegerValue(int64_t number, std::string& space);
Value DoubleValue(double number, std::string& space);
// With the fewest digits that tell `number` from every other double.
Value DecimalValue(double number, std::string& space);
Value BinaryValue(std::string_view bytes, std::string& space);
// For `text` as SQL spells a value of `type`. Text that is no such value in XSD, as the date
// "infinity" is not, stays a string. Requires: `type` is neither kNull nor kBinary.
Value ValueFromText(SqlType type, std::string_view text, std::string& space);

}  // namespace ingot::mapping
