#include "format/rdf/xsd/numeric.h"

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cstdlib>
#include <string>

#include "format/rdf/xsd/consume.h"

namespace ingot::xsd {
namespace {

// The most frequent types come first.
constexpr NumericDatatype kNumericDatatypes[] = {
    {.name = "integer"},
    {.name = "decimal", .type = NumberType::kDecimal},
    {.name = "double", .type = NumberType::kDouble},
    {.name = "float", .type = NumberType::kFloat},
    {.name = "int", .min = INT32_MIN, .max = INT32_MAX},
    {.name = "long", .min = INT64_MIN, .max = INT64_MAX},
    {.name = "short", .min = INT16_MIN, .max = INT16_MAX},
    {.name = "byte", .min = INT8_MIN, .max = INT8_MAX},
    {.name = "nonNegativeInteger", .min = 0},
    {.name = "positiveInteger", .min = 1},
    {.name = "nonPositiveInteger", .max = 0},
    {.name = "negativeInteger", .max = -1},
    {.name = "unsignedLong", .min = 0, .max = UINT64_MAX},
    {.name = "unsignedInt", .min = 0, .max = UINT32_MAX},
    {.name = "unsignedShort", .min = 0, .max = UINT16_MAX},
    {.name = "unsignedByte", .min = 0, .max = UINT8_MAX},
};

// Removes an optional sign, and returns whether it was a minus.
bool ConsumeSign(std::string_view& text) { return !Consume(text, '+') && Consume(text, '-'); }

template <class Real>
Real ParseReal(std::string_view text, Real (*parse_in_locale)(const char*, char**, locale_t)) {
  Real value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc()) {
    return value;
  }
  // from_chars rejects a plus sign and numbers out of range, and before GCC 12 subnormal ones too.
  static auto* const c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
  return parse_in_locale(std::string(text).c_str(), nullptr, c_locale);
}

}  // namespace

const NumericDatatype* FindNumericDatatype(std::string_view name) {
  for (const NumericDatatype& datatype : kNumericDatatypes) {
    if (datatype.name == name) return &datatype;
  }
  return nullptr;
}

bool IsValidNumber(std::string_view text, const NumericDatatype& datatype) {
  const std::optional<Numeral> numeral = SplitNumeral(text, datatype.type);
  if (!numeral) return datatype.type >= NumberType::kFloat && IsInfinityOrNaN(text);
  if (datatype.type != NumberType::kInteger) return true;
  constexpr size_t kMaxBoundDigits = 20;
  Int128 magnitude = kHugeInteger;
  if (numeral->integer.size() <= kMaxBoundDigits) {
    magnitude = 0;
    for (const char c : numeral->integer) magnitude = magnitude * 10 + (c - '0');
  }
  return datatype.Contains(numeral->negative ? -magnitude : magnitude);
}

std::optional<Numeral> SplitNumeral(std::string_view text, NumberType type) {
  Numeral numeral{.negative = ConsumeSign(text), .integer = ConsumeDigits(text)};
  if (type != NumberType::kInteger && Consume(text, '.')) numeral.fraction = ConsumeDigits(text);
  if (numeral.integer.empty() && numeral.fraction.empty()) return std::nullopt;
  if (type >= NumberType::kFloat && (Consume(text, 'e') || Consume(text, 'E'))) {
    const int sign = ConsumeSign(text) ? -1 : 1;
    const std::string_view digits = ConsumeDigits(text);
    if (digits.empty()) return std::nullopt;
    for (const char c : digits) {
      numeral.exponent = std::min<int64_t>(numeral.exponent * 10 + (c - '0'), 1 << 30);
    }
    numeral.exponent *= sign;
  }
  if (!text.empty()) return std::nullopt;
  while (numeral.integer.starts_with('0')) numeral.integer.remove_prefix(1);
  while (numeral.fraction.ends_with('0')) numeral.fraction.remove_suffix(1);
  numeral.exponent += std::ssize(numeral.integer);
  while (numeral.integer.empty() && Consume(numeral.fraction, '0')) --numeral.exponent;
  return numeral;
}

double ParseFloatingPoint(std::string_view text, NumberType type) {
  return type == NumberType::kFloat ? ParseReal<float>(text, strtof_l)
                                    : ParseReal<double>(text, strtod_l);
}

}  // namespace ingot::xsd
