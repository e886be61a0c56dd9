#include "tools/query/value/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "format/rdf/characters.h"
#include "format/rdf/floating_point.h"
#include "format/rdf/vocabulary.h"

namespace ingot::sparql {
namespace {

constexpr auto kPowers = [] {
  std::array<Int128, kExactDigits + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();
constexpr Int128 kBeyond = kPowers[kExactDigits];
constexpr int kMaxScale = 400;  // Enough for any double.
constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct IntegerType {
  std::string_view name;
  Int128 least;
  Int128 most;
};

constexpr Int128 Bit(int number) { return Int128{1} << number; }

constexpr IntegerType kIntegerTypes[] = {
    {"integer", -kBeyond, kBeyond},    {"int", -Bit(31), Bit(31) - 1},
    {"long", -Bit(63), Bit(63) - 1},   {"short", -Bit(15), Bit(15) - 1},
    {"byte", -Bit(7), Bit(7) - 1},     {"nonNegativeInteger", 0, kBeyond},
    {"positiveInteger", 1, kBeyond},   {"nonPositiveInteger", -kBeyond, 0},
    {"negativeInteger", -kBeyond, -1}, {"unsignedLong", 0, Bit(64) - 1},
    {"unsignedInt", 0, Bit(32) - 1},   {"unsignedShort", 0, Bit(16) - 1},
    {"unsignedByte", 0, Bit(8) - 1},
};

const IntegerType* FindIntegerType(std::string_view datatype) {
  if (!datatype.substr(1).starts_with(xsd::kNamespace)) return nullptr;
  datatype.remove_prefix(xsd::kNamespace.size() + 1);
  datatype.remove_suffix(1);
  for (const IntegerType& type : kIntegerTypes) {
    if (type.name == datatype) return &type;
  }
  return nullptr;
}

Int128 Magnitude(Int128 value) { return value < 0 ? -value : value; }

// A numeral taken apart: 0.DIGITS times ten to the power of `exponent`.
struct Numeral {
  bool negative = false;
  std::string_view whole;     // Without zeros in front.
  std::string_view fraction;  // Without zeros at the end.
  int64_t exponent = 0;
};

std::string_view TakeDigits(std::string_view& text) {
  size_t size = 0;
  while (size < text.size() && IsAsciiDigit(text[size])) ++size;
  const std::string_view digits = text.substr(0, size);
  text.remove_prefix(size);
  return digits;
}

bool TakeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<Numeral> SplitNumeral(std::string_view text, NumberType type) {
  Numeral numeral{.negative = TakeSign(text), .whole = TakeDigits(text)};
  if (type != NumberType::kInteger && text.starts_with('.')) {
    text.remove_prefix(1);
    numeral.fraction = TakeDigits(text);
  }
  if (numeral.whole.empty() && numeral.fraction.empty()) return std::nullopt;
  if (type >= NumberType::kFloat && !text.empty() && AsciiLower(text[0]) == 'e') {
    text.remove_prefix(1);
    const int sign = TakeSign(text) ? -1 : 1;
    const std::string_view digits = TakeDigits(text);
    if (digits.empty()) return std::nullopt;
    for (const char c : digits) {
      numeral.exponent = std::min<int64_t>(numeral.exponent * 10 + (c - '0'), 1 << 30);
    }
    numeral.exponent *= sign;
  }
  if (!text.empty()) return std::nullopt;
  while (numeral.whole.starts_with('0')) numeral.whole.remove_prefix(1);
  while (numeral.fraction.ends_with('0')) numeral.fraction.remove_suffix(1);
  numeral.exponent += std::ssize(numeral.whole);
  while (numeral.whole.empty() && numeral.fraction.starts_with('0')) {
    numeral.fraction.remove_prefix(1);
    --numeral.exponent;
  }
  return numeral;
}

// The shortest spelling that reads back the same.
template <class Real>
std::string Shortest(Real value, std::chars_format format) {
  char text[kMaxScale];
  return {text, std::to_chars(text, text + sizeof text, value, format).ptr};
}

std::string Shortest(const Number& number, std::chars_format format) {
  return number.type == NumberType::kFloat ? Shortest(static_cast<float>(number.real), format)
                                           : Shortest(number.real, format);
}

std::string DigitsOf(Int128 magnitude) {
  constexpr int kPart = 18;
  if (magnitude < kPowers[kPart]) return std::to_string(static_cast<uint64_t>(magnitude));
  const std::string low = DigitsOf(magnitude % kPowers[kPart]);
  return DigitsOf(magnitude / kPowers[kPart]) + std::string(kPart - low.size(), '0') + low;
}

bool Widen(Number& number, int scale) {
  const int more = scale - number.scale;
  if (number.digits != 0 && more != 0) {
    if (more > kExactDigits || Magnitude(number.digits) >= kPowers[kExactDigits - more])
      return false;
    number.digits *= kPowers[more];
  }
  number.scale = scale;
  return true;
}

bool DropPlace(Number& number) {
  if (number.scale == 0) return false;
  number.digits /= 10;
  --number.scale;
  return true;
}

std::optional<Number> Fitted(Number number) {
  while (Magnitude(number.digits) >= kBeyond || number.scale > kMaxScale) {
    if (!DropPlace(number)) return std::nullopt;
  }
  return number;
}

std::optional<Number> AddExact(Number a, Number b) {
  if (a.scale > b.scale) std::swap(a, b);
  while (!Widen(a, b.scale)) DropPlace(b);
  a.digits += b.digits;
  return Fitted(a);
}

std::optional<Number> MultiplyExact(Number a, Number b) {
  Number product = a;
  while (__builtin_mul_overflow(a.digits, b.digits, &product.digits) ||
         product.digits / 16 < -kBeyond) {
    const bool first = b.scale == 0 || (a.scale > 0 && Magnitude(a.digits) > Magnitude(b.digits));
    if (!DropPlace(first ? a : b)) return std::nullopt;
  }
  product.scale = a.scale + b.scale;
  return Fitted(product);
}

std::optional<Number> DivideExact(const Number& a, const Number& b) {
  if (b.digits == 0) return std::nullopt;
  Number quotient{a.digits / b.digits, 0, a.scale - b.scale, NumberType::kDecimal};
  const int places = kQuotientPlaces + (a.scale > kQuotientPlaces ? a.scale : 0);
  for (Int128 rest = a.digits % b.digits;
       quotient.scale < 0 || (rest != 0 && quotient.scale < places); ++quotient.scale) {
    if (Magnitude(quotient.digits) >= kBeyond / 10) break;
    quotient.digits = quotient.digits * 10 + rest * 10 / b.digits;
    rest = rest * 10 % b.digits;
  }
  return quotient.scale < 0 ? std::nullopt : Fitted(quotient);
}

double Promoted(const Number& number, NumberType type) {
  return Number::Real(ToDouble(number), type).real;
}

}  // namespace

Number Number::Real(double value, NumberType type) {
  return {.real = type == NumberType::kFloat ? static_cast<float>(value) : value, .type = type};
}

std::optional<Number> ParseNumber(std::string_view text, NumberType type) {
  const std::optional<Numeral> numeral = SplitNumeral(text, type);
  Number number{.type = type};
  if (!number.exact()) {
    if (text == "INF" || text == "+INF") return Number::Real(kInfinity, type);
    if (text == "-INF") return Number::Real(-kInfinity, type);
    if (text == "NaN") return Number::Real(std::nan(""), type);
  }
  if (!numeral) return std::nullopt;
  const int64_t count = std::ssize(numeral->whole) + std::ssize(numeral->fraction);
  number.oversized =
      number.exact() && (count > kExactDigits || count - numeral->exponent > kMaxScale);
  if (!number.exact() || number.oversized) {
    number.real = type == NumberType::kFloat ? ParseXsdFloat(text) : ParseXsdDouble(text);
    return number;
  }
  for (const char c : numeral->whole) number.digits = number.digits * 10 + (c - '0');
  for (const char c : numeral->fraction) number.digits = number.digits * 10 + (c - '0');
  if (numeral->negative) number.digits = -number.digits;
  number.scale = static_cast<int32_t>(count - numeral->exponent);
  return number;
}

bool IsNumericDatatype(std::string_view datatype) {
  return FindIntegerType(datatype) != nullptr || datatype == xsd::kDecimal ||
         datatype == xsd::kDouble || datatype == xsd::kFloat;
}

std::optional<Number> ParseNumericLiteral(std::string_view text, std::string_view datatype) {
  for (const NumberType type :
       {NumberType::kInteger, NumberType::kDecimal, NumberType::kDouble, NumberType::kFloat}) {
    if (datatype == DatatypeOf(type)) return ParseNumber(text, type);
  }
  const IntegerType* type = FindIntegerType(datatype);
  if (type == nullptr) return std::nullopt;
  const std::optional<Number> number = ParseNumber(text, NumberType::kInteger);
  if (!number) return std::nullopt;
  const Int128 value = !number->oversized ? number->digits : number->real < 0 ? -kBeyond : kBeyond;
  return value >= type->least && value <= type->most ? number : std::nullopt;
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
  const std::string text = Shortest(number, std::chars_format::scientific);
  const size_t e = text.find('e');
  return text.substr(0, e) + (text.find('.') == std::string::npos ? ".0E" : "E") +
         std::to_string(std::stoi(text.substr(e + 1)));
}

double ToDouble(const Number& number) {
  if (!number.exact() || number.oversized) return number.real;
  // Both are doubles exactly, so that their quotient is rounded once.
  if (Magnitude(number.digits) < Bit(53) && number.scale <= 22) {
    return static_cast<double>(number.digits) / static_cast<double>(kPowers[number.scale]);
  }
  return ParseNumber(FormatNumber(number), NumberType::kDouble)->real;
}

std::optional<Number> Convert(const Number& number, NumberType type) {
  if (type >= NumberType::kFloat) return Number::Real(ToDouble(number), type);
  std::optional<Number> exact =
      number.exact()
          ? number
          : ParseNumber(Shortest(number, std::chars_format::fixed), NumberType::kDecimal);
  if (!exact || exact->oversized) return std::nullopt;
  while (type == NumberType::kInteger && exact->scale > 0) DropPlace(*exact);
  exact->type = type;
  return exact;
}

std::optional<Number> Calculate(const Number& a, char sign, const Number& b) {
  const NumberType type = std::max(a.type, b.type);
  if (type >= NumberType::kFloat) {
    const double x = Promoted(a, type);
    const double y = Promoted(b, type);
    return Number::Real(sign == '+'   ? x + y
                        : sign == '-' ? x - y
                        : sign == '*' ? x * y
                                      : x / y,
                        type);
  }
  if (a.oversized || b.oversized) return std::nullopt;
  if (sign == '/') return DivideExact(a, b);
  const Number x{a.digits, 0, a.scale, type};
  const Number y{sign == '-' ? -b.digits : b.digits, 0, b.scale, type};
  return sign == '*' ? MultiplyExact(x, y) : AddExact(x, y);
}

std::partial_ordering CompareNumbers(const Number& a, const Number& b) {
  const NumberType type = std::max(a.type, b.type);
  if (type >= NumberType::kFloat) return Promoted(a, type) <=> Promoted(b, type);
  Number x = a;
  Number y = b;
  // One that can't be widened has the greater magnitude.
  if (x.scale < y.scale && !Widen(x, y.scale)) return x.digits <=> 0;
  if (y.scale < x.scale && !Widen(y, x.scale)) return 0 <=> y.digits;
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
  const Int128 unit = number.scale > kExactDigits ? kBeyond * 10 : kPowers[number.scale];
  const Int128 rest = number.digits % unit + (number.digits % unit < 0 ? unit : 0);
  const bool up =
      rounding == Rounding::kUp ? rest > 0 : rounding == Rounding::kHalfUp && rest >= unit - rest;
  return Number{.digits = (number.digits - rest) / unit + (up ? 1 : 0), .type = number.type};
}

void AppendNumberKey(std::string& key, const Number& number, std::string_view text) {
  constexpr char kNaN = 1, kLeast = 2, kNegative = 3, kZero = 4, kPositive = 5, kGreatest = 6;
  if (!number.exact() && !std::isfinite(number.real)) {
    key += std::isnan(number.real) ? kNaN : number.real < 0 ? kLeast : kGreatest;
    return;
  }
  const std::string spelled = number.oversized ? std::string(text)
                              : number.exact()
                                  ? FormatNumber(number)
                                  : Shortest(number.real, std::chars_format::scientific);
  const Numeral numeral = *SplitNumeral(spelled, NumberType::kDouble);
  if (numeral.whole.empty() && numeral.fraction.empty()) {
    key += kZero;
    return;
  }
  key += numeral.negative ? kNegative : kPositive;
  const size_t start = key.size();
  const auto exponent = static_cast<uint32_t>(numeral.exponent + (int64_t{1} << 31));
  for (int shift = 24; shift >= 0; shift -= 8) key += static_cast<char>(exponent >> shift);
  key.append(numeral.whole).append(numeral.fraction);
  while (key.back() == '0') key.pop_back();
  key += '\0';
  for (size_t i = start; numeral.negative && i < key.size(); ++i) {
    key[i] = static_cast<char>(~key[i]);
  }
}

}  // namespace ingot::sparql
