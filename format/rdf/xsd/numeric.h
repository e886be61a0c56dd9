#pragma once

// The numeric datatypes of XML Schema and their lexical forms. Validation, the literals index and
// the query engine all parse numbers here, so that they agree. Nothing depends on the locale.

#include <cstdint>
#include <optional>
#include <string_view>

namespace ingot::xsd {

__extension__ using Int128 = __int128;

// The types are in the order of numeric type promotion.
enum class NumberType : uint8_t { kInteger, kDecimal, kFloat, kDouble };

// Stands for a missing bound, and for any integer whose magnitude exceeds all real bounds.
inline constexpr Int128 kHugeInteger = Int128{1} << 126;

struct NumericDatatype {
  std::string_view name;  // The local name, such as "unsignedInt".
  NumberType type = NumberType::kInteger;
  // The inclusive bounds of a type that is derived from xsd:integer.
  Int128 min = -kHugeInteger;
  Int128 max = kHugeInteger;

  bool Contains(Int128 value) const { return value >= min && value <= max; }
};

// Returns the numeric datatype with the local name `name`, or null.
const NumericDatatype* FindNumericDatatype(std::string_view name);

// Whether `text` is in the lexical space of `datatype`.
bool IsValidNumber(std::string_view text, const NumericDatatype& datatype);

// The parts of a finite number. Its magnitude is 0.DIGITS times 10^exponent, where DIGITS is
// `integer` followed by `fraction` and does not start with a zero.
struct Numeral {
  bool negative = false;
  std::string_view integer;
  std::string_view fraction;  // Has no trailing zeros.
  int64_t exponent = 0;       // A written exponent is clamped to ±2^30 first.
};

// Returns nullopt unless `text` is a finite number in the lexical space of `type`.
std::optional<Numeral> SplitNumeral(std::string_view text, NumberType type);

// Whether `text` is one of the forms of infinity and NaN that xsd:float and xsd:double have.
inline bool IsInfinityOrNaN(std::string_view text) {
  return text == "INF" || text == "+INF" || text == "-INF" || text == "NaN";
}

// Returns the nearest float if `type` is kFloat, and otherwise the nearest double. A number that is
// out of range becomes an infinity or a zero. Requires: `text` is in the lexical space of `type`.
double ParseFloatingPoint(std::string_view text, NumberType type);

}  // namespace ingot::xsd
