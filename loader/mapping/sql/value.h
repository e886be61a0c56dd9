#pragma once

// Converts SQL values to the canonical forms of their natural RDF datatypes (R2RML, section 10.2).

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

struct SqlValue {
  SqlType type = SqlType::kNull;
  std::string_view text;  // Any bytes for kString. For other types, ASCII that needs no escaping.
};

// Returns the datatype as an IRI term. Requires: `type` is not kNull.
std::string_view NaturalDatatype(SqlType type);

// The results of the following functions may point into `buffer`.
SqlValue IntegerValue(int64_t number, std::string& buffer);
SqlValue DoubleValue(double number, std::string& buffer);
// Uses the fewest digits that distinguish `number` from every other double.
SqlValue DecimalValue(double number, std::string& buffer);
SqlValue BinaryValue(std::string_view bytes, std::string& buffer);
// Converts the SQL text of a value of `type`. Text without an XSD equivalent, such as the date
// "infinity", remains a string. Requires: `type` is neither kNull nor kBinary.
SqlValue ValueFromText(SqlType type, std::string_view text, std::string& buffer);

}  // namespace ingot::mapping
