#pragma once

// Numeric values in SPARQL expressions: arithmetic, comparison, conversion and sort keys.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/xsd/numeric.h"

namespace ingot::sparql {

using xsd::Int128;
using xsd::NumberType;

// The precision of arithmetic on integers and decimals. A longer fraction is truncated, and a
// longer integer part is an error.
inline constexpr int kExactDigits = 37;
// A quotient of decimals is truncated after this many places.
inline constexpr int kQuotientPlaces = 18;

struct Number {
  // The value of an integer or a decimal is `digits` / 10^scale.
  Int128 digits = 0;
  double real = 0;  // The value of a float or a double, or the nearest to an oversized number.
  int32_t scale = 0;
  NumberType type = NumberType::kInteger;
  bool oversized = false;  // Marks an integer or decimal literal that `digits` cannot represent.

  static Number Integer(int64_t value) { return {.digits = value}; }
  static Number Real(double value, NumberType type);
  bool exact() const { return type <= NumberType::kDecimal; }
};

// Returns nullopt if `text` is not in the lexical space of `type`.
std::optional<Number> ParseNumber(std::string_view text, NumberType type);
// Whether the IRI term `datatype` is numeric, which includes the types derived from xsd:integer.
bool IsNumericDatatype(std::string_view datatype);
// Returns nullopt if the literal is ill-typed, or if its datatype is not numeric. `type_name` is
// the xsd::LocalName of the datatype.
std::optional<Number> ParseNumericLiteral(std::string_view text, std::string_view type_name);
std::string_view DatatypeOf(NumberType type);

// Returns the canonical form of XML Schema 1.0: "1", "1.0" or "1.0E0".
// Requires: `number` is not oversized.
std::string FormatNumber(const Number& number);
double ToDouble(const Number& number);
// Returns nullopt if `type` cannot represent the value.
std::optional<Number> Convert(const Number& number, NumberType type);

// `op` is one of + - * /. Returns nullopt on overflow, and for an exact division by zero.
std::optional<Number> Calculate(const Number& a, char op, const Number& b);
// Requires: neither number is oversized, or one is a float or a double.
std::partial_ordering CompareNumbers(const Number& a, const Number& b);

enum class Rounding : uint8_t { kDown, kUp, kHalfUp };
std::optional<Number> Round(const Number& number, Rounding rounding);

// Appends a key whose byte order is the exact numeric order, with NaN first. `text` is the lexical
// form, which is used only for an oversized number.
void AppendNumberKey(std::string& key, const Number& number, std::string_view text);

}  // namespace ingot::sparql
