#pragma once

// The four numeric types of XML Schema, and arithmetic on them.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot::sparql {

__extension__ using Int128 = __int128;

// In the order of promotion.
enum class NumberType : uint8_t { kInteger, kDecimal, kFloat, kDouble };

// Arithmetic on integers and decimals has this many digits. Beyond them a fraction is cut short,
// and a whole part is an error.
inline constexpr int kExactDigits = 37;
// A quotient of decimals is cut off after this many places.
inline constexpr int kQuotientPlaces = 18;

struct Number {
  // An integer or a decimal is `digits` over ten to the power of `scale`.
  Int128 digits = 0;
  double real = 0;  // Of a float or a double, and of what is oversized.
  int32_t scale = 0;
  NumberType type = NumberType::kInteger;
  bool oversized = false;  // An integer or decimal literal with more than kExactDigits.

  static Number Integer(int64_t value) { return {.digits = value}; }
  static Number Real(double value, NumberType type);
  bool exact() const { return type <= NumberType::kDecimal; }
};

// Empty if `text` is not in the lexical space of `type`.
std::optional<Number> ParseNumber(std::string_view text, NumberType type);
// Whether `datatype`, an IRI term, is numeric; also the types derived from xsd:integer.
bool IsNumericDatatype(std::string_view datatype);
// Empty if the datatype is not numeric, or the literal ill-typed.
std::optional<Number> ParseNumericLiteral(std::string_view text, std::string_view datatype);
std::string_view DatatypeOf(NumberType type);

// The canonical form of XML Schema 1.0: "1", "1.0", "1.0E0". Requires: not oversized.
std::string FormatNumber(const Number& number);
double ToDouble(const Number& number);
// Empty where the value does not fit.
std::optional<Number> Convert(const Number& number, NumberType type);

// `sign` is one of + - * /. Empty for an overflow, and an exact division by zero.
std::optional<Number> Calculate(const Number& a, char sign, const Number& b);
// Requires: neither is oversized, or one is not exact.
std::partial_ordering CompareNumbers(const Number& a, const Number& b);

enum class Rounding : uint8_t { kDown, kUp, kHalfUp };
std::optional<Number> Round(const Number& number, Rounding rounding);

// Bytes that sort as the numbers do, exactly, with NaN first. `text` is needed if it is oversized.
void AppendNumberKey(std::string& key, const Number& number, std::string_view text);

}  // namespace ingot::sparql
