#include "tools/query/value/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "format/rdf/vocabulary.h"

namespace ingot::sparql {
namespace {

constexpr auto kPowersOfTen = [] {
  std::array<Int128, kExactDigits + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();
// The exclusive bound on Number::digits.
constexpr Int128 kDigitsLimit = kPowersOfTen[kExactDigits];
constexpr int kMaxScale = 400;  // Enough for any double.

Int128 Magnitude(Int128 value) { return value < 0 ? -value : value; }

// Returns the shortest text that parses back to the same value.
template <class Real>
std::string ShortestForm(Real value, std::chars_format format) {
  char text[kMaxScale];
  return {text, std::to_chars(text, text + sizeof text, value, format).ptr};
}

std::string ShortestForm(const Number& number, std::chars_format format) {
  return number.type == NumberType::kFloat ? ShortestForm(static_cast<float>(number.real), format)
                                           : ShortestForm(number.real, format);
}

std::string DigitsOf(Int128 magnitude) {
  constexpr int kGroupDigits = 18;
  if (magnitude < kPowersOfTen[kGroupDigits]) {
    return std::to_string(static_cast<uint64_t>(magnitude));
  }
  const std::string low = DigitsOf(magnitude % kPowersOfTen[kGroupDigits]);
  return DigitsOf(magnitude / kPowersOfTen[kGroupDigits]) +
         std::string(kGroupDigits - low.size(), '0') + low;
}

// Raises the scale without changing the value. Returns false if the digits would overflow.
bool Rescale(Number& number, int scale) {
  const int more = scale - number.scale;
  if (number.digits != 0 && more != 0) {
    if (more > kExactDigits || Magnitude(number.digits) >= kPowersOfTen[kExactDigits - more]) {
      return false;
    }
    number.digits *= kPowersOfTen[more];
  }
  number.scale = scale;
  return true;
}

// Truncates the last decimal place. Returns false if there is none.
bool TruncateLastPlace(Number& number) {
  if (number.scale == 0) return false;
  number.digits /= 10;
  --number.scale;
  return true;
}

std::optional<Number> FitToPrecision(Number number) {
  while (Magnitude(number.digits) >= kDigitsLimit || number.scale > kMaxScale) {
    if (!TruncateLastPlace(number)) return std::nullopt;
  }
  return number;
}

std::optional<Number> AddExact(Number a, Number b) {
  if (a.scale > b.scale) std::swap(a, b);
  while (!Rescale(a, b.scale)) TruncateLastPlace(b);
  a.digits += b.digits;
  return FitToPrecision(a);
}

std::optional<Number> MultiplyExact(Number a, Number b) {
  Number product = a;
  while (__builtin_mul_overflow(a.digits, b.digits, &product.digits) ||
         product.digits / 16 < -kDigitsLimit) {
    const bool first = b.scale == 0 || (a.scale > 0 && Magnitude(a.digits) > Magnitude(b.digits));
    if (!TruncateLastPlace(first ? a : b)) return std::nullopt;
  }
  product.scale = a.scale + b.scale;
  return FitToPrecision(product);
}

std::optional<Number> DivideExact(const Number& a, const Number& b) {
  if (b.digits == 0) return std::nullopt;
  Number quotient{a.digits / b.digits, 0, a.scale - b.scale, NumberType::kDecimal};
  const int places = kQuotientPlaces + (a.scale > kQuotientPlaces ? a.scale : 0);
  for (Int128 rest = a.digits % b.digits;
       quotient.scale < 0 || (rest != 0 && quotient.scale < places); ++quotient.scale) {
    if (Magnitude(quotient.digits) >= kDigitsLimit / 10) break;
    quotient.digits = quotient.digits * 10 + rest * 10 / b.digits;
    rest = rest * 10 % b.digits;
  }
  return quotient.scale < 0 ? std::nullopt : FitToPrecision(quotient);
}

double Promoted(const Number& number, NumberType type) {
  return Number::Real(ToDouble(number), type).real;
}

}  // namespace

Number Number::Real(double value, NumberType type) {
  return {.real = type == NumberType::kFloat ? static_cast<float>(value) : value, .type = type};
}

std::optional<Number> ParseNumber(std::string_view text, NumberType type) {
  const std::optional<xsd::Numeral> numeral = xsd::SplitNumeral(text, type);
  Number number{.type = type};
  if (!numeral && !number.exact() && xsd::IsInfinityOrNaN(text)) {
    return Number::Real(xsd::ParseFloatingPoint(text, type), type);
  }
  if (!numeral) return std::nullopt;
  const int64_t count = std::ssize(numeral->integer) + std::ssize(numeral->fraction);
  number.oversized =
      number.exact() && (count > kExactDigits || count - numeral->exponent > kMaxScale);
  if (!number.exact() || number.oversized) {
    number.real = xsd::ParseFloatingPoint(text, type);
    return number;
  }
  for (const char c : numeral->integer) number.digits = number.digits * 10 + (c - '0');
  for (const char c : numeral->fraction) number.digits = number.digits * 10 + (c - '0');
  if (numeral->negative) number.digits = -number.digits;
  number.scale = static_cast<int32_t>(count - numeral->exponent);
  return number;
}

bool IsNumericDatatype(std::string_view datatype) {
  return xsd::FindNumericDatatype(xsd::LocalName(datatype)) != nullptr;
}

std::optional<Number> ParseNumericLiteral(std::string_view text, std::string_view type_name) {
  const xsd::NumericDatatype* const numeric = xsd::FindNumericDatatype(type_name);
  if (numeric == nullptr) return std::nullopt;
  std::optional<Number> number = ParseNumber(text, numeric->type);
  if (number && numeric->type == NumberType::kInteger) {
    const Int128 huge = number->real < 0 ? -xsd::kHugeInteger : xsd::kHugeInteger;
    if (!numeric->Contains(number->oversized ? huge : number->digits)) number.reset();
  }
  return number;
}

std::string_view DatatypeOf(NumberType type) {
  static constexpr std::string_view kDatatypes[] = {xsd::kInteger, xsd::kDecimal, xsd::kFloat,
                                                    xsd::kDouble};
  return kDatatypes[static_cast<size_t>(type)];
}

std::string FormatNumber(const Number& number) {
  if (number.exact()) {
    std::string text = DigitsOf(Magnitude(number.digits));
    if (number.type == NumberType::kDecimal) {
      const auto scale = static_cast<size_t>(number.scale);
      if (text.size() <= scale) text.insert(0, scale + 1 - text.size(), '0');
      text.insert(text.size() - scale, 1, '.');
      text.erase(text.find_last_not_of('0') + 1);
      if (text.back() == '.') text += '0';
    }
    return number.digits < 0 ? '-' + text : text;
  }
  if (std::isnan(number.real)) return "NaN";
  if (std::isinf(number.real)) return number.real < 0 ? "-INF" : "INF";
  const std::string text = ShortestForm(number, std::chars_format::scientific);
  const size_t e = text.find('e');
  return text.substr(0, e) + (text.find('.') == std::string::npos ? ".0E" : "E") +
         std::to_string(std::stoi(text.substr(e + 1)));
}

double ToDouble(const Number& number) {
  if (!number.exact() || number.oversized) return number.real;
  // Both operands are exactly representable as doubles, so the quotient is rounded only once.
  if (Magnitude(number.digits) < Int128{1} << 53 && number.scale <= 22) {
    return static_cast<double>(number.digits) / static_cast<double>(kPowersOfTen[number.scale]);
  }
  return ParseNumber(FormatNumber(number), NumberType::kDouble)->real;
}

std::optional<Number> Convert(const Number& number, NumberType type) {
  if (type >= NumberType::kFloat) return Number::Real(ToDouble(number), type);
  std::optional<Number> exact =
      number.exact()
          ? number
          : ParseNumber(ShortestForm(number, std::chars_format::fixed), NumberType::kDecimal);
  if (!exact || exact->oversized) return std::nullopt;
  while (type == NumberType::kInteger && exact->scale > 0) TruncateLastPlace(*exact);
  exact->type = type;
  return exact;
}

std::optional<Number> Calculate(const Number& a, char op, const Number& b) {
  const NumberType type = std::max(a.type, b.type);
  if (type >= NumberType::kFloat) {
    const double x = Promoted(a, type);
    const double y = Promoted(b, type);
    return Number::Real(op == '+' ? x + y : op == '-' ? x - y : op == '*' ? x * y : x / y, type);
  }
  if (a.oversized || b.oversized) return std::nullopt;
  if (op == '/') return DivideExact(a, b);
  const Number x{a.digits, 0, a.scale, type};
  const Number y{op == '-' ? -b.digits : b.digits, 0, b.scale, type};
  return op == '*' ? MultiplyExact(x, y) : AddExact(x, y);
}

std::partial_ordering CompareNumbers(const Number& a, const Number& b) {
  const NumberType type = std::max(a.type, b.type);
  if (type >= NumberType::kFloat) return Promoted(a, type) <=> Promoted(b, type);
  Number x = a;
  Number y = b;
  // A number that cannot be rescaled has the greater magnitude.
  if (x.scale < y.scale && !Rescale(x, y.scale)) return x.digits <=> 0;
  if (y.scale < x.scale && !Rescale(y, x.scale)) return 0 <=> y.digits;
  return x.digits <=> y.digits;
}

std::optional<Number> Round(const Number& number, Rounding rounding) {
  if (number.oversized) return std::nullopt;
  if (!number.exact()) {
    const double down = std::floor(number.real);
    const bool up = rounding == Rounding::kUp
                        ? number.real > down
                        : rounding == Rounding::kHalfUp && number.real - down >= 0.5;
    return Number::Real(std::copysign(up ? down + 1 : down, number.real), number.type);
  }
  const Int128 unit = number.scale > kExactDigits ? kDigitsLimit * 10 : kPowersOfTen[number.scale];
  const Int128 rest = number.digits % unit + (number.digits % unit < 0 ? unit : 0);
  const bool up =
      rounding == Rounding::kUp ? rest > 0 : rounding == Rounding::kHalfUp && rest >= unit - rest;
  return Number{.digits = (number.digits - rest) / unit + (up ? 1 : 0), .type = number.type};
}

void AppendNumberKey(std::string& key, const Number& number, std::string_view text) {
  constexpr char kNaN = 1, kNegativeInfinity = 2, kNegative = 3, kZero = 4, kPositive = 5,
                 kPositiveInfinity = 6;
  if (!number.exact() && !std::isfinite(number.real)) {
    key += std::isnan(number.real) ? kNaN : number.real < 0 ? kNegativeInfinity : kPositiveInfinity;
    return;
  }
  const std::string lexical_form = number.oversized ? std::string(text)
                                   : number.exact()
                                       ? FormatNumber(number)
                                       : ShortestForm(number.real, std::chars_format::scientific);
  const xsd::Numeral numeral = *xsd::SplitNumeral(lexical_form, NumberType::kDouble);
  if (numeral.integer.empty() && numeral.fraction.empty()) {
    key += kZero;
    return;
  }
  key += numeral.negative ? kNegative : kPositive;
  const size_t start = key.size();
  const auto exponent = static_cast<uint32_t>(numeral.exponent + (int64_t{1} << 31));
  for (int shift = 24; shift >= 0; shift -= 8) key += static_cast<char>(exponent >> shift);
  key.append(numeral.integer).append(numeral.fraction);
  while (key.back() == '0') key.pop_back();
  key += '\0';
  for (size_t i = start; numeral.negative && i < key.size(); ++i) {
    key[i] = static_cast<char>(~key[i]);
  }
}

}  // namespace ingot::sparql
