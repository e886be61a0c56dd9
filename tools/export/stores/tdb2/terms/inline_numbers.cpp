#include "tools/export/stores/tdb2/terms/inline_numbers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "base/error.h"
#include "format/rdf/xsd/consume.h"

namespace ingot::tdb2 {
namespace {

constexpr uint64_t kDecimalType = 2;
constexpr uint64_t kFloatType = 3;

struct IntegerType {
  std::string_view name;
  uint64_t type;
};
constexpr IntegerType kIntegerTypes[] = {
    {"integer", 1},
    {"positiveInteger", 10},
    {"negativeInteger", 11},
    {"nonNegativeInteger", 12},
    {"nonPositiveInteger", 13},
    {"long", 14},
    {"int", 15},
    {"short", 16},
    {"byte", 17},
    {"unsignedLong", 18},
    {"unsignedInt", 19},
    {"unsignedShort", 20},
    {"unsignedByte", 21},
};

// An integer or a decimal as it was written.
struct WrittenNumber {
  bool plus = false;
  bool minus = false;
  std::string_view integer;
  bool point = false;
  std::string_view fraction;

  // Whether Java's toPlainString gives the same text for this value and scale.
  bool IsPlain() const {
    if (plus || integer.empty() || point == fraction.empty()) return false;
    if (integer[0] != '0') return true;
    return integer.size() == 1 &&
           (!minus || fraction.find_first_not_of('0') != std::string_view::npos);
  }
};

std::optional<WrittenNumber> SplitNumber(std::string_view text) {
  WrittenNumber number;
  number.plus = xsd::Consume(text, '+');
  number.minus = !number.plus && xsd::Consume(text, '-');
  number.integer = xsd::ConsumeDigits(text);
  number.point = xsd::Consume(text, '.');
  number.fraction = xsd::ConsumeDigits(text);
  if (!text.empty() || (number.integer.empty() && number.fraction.empty())) return std::nullopt;
  return number;
}

// Returns the signed digits of `number` without the point, if they fit in `bits` bits.
std::optional<int64_t> Unscaled(const WrittenNumber& number, int bits) {
  const int64_t limit = (int64_t{1} << (bits - 1)) - (number.minus ? 0 : 1);
  int64_t magnitude = 0;
  for (const std::string_view digits : {number.integer, number.fraction}) {
    for (const char digit : digits) {
      magnitude = magnitude * 10 + (digit - '0');
      if (magnitude > limit) return std::nullopt;
    }
  }
  return number.minus ? -magnitude : magnitude;
}

std::optional<InlineValue> InlineInteger(const TypedLiteral& literal,
                                         const xsd::NumericDatatype& datatype) {
  constexpr size_t kMaxCharacters = 19;  // Jena counts white space and leading zeros too.
  if (literal.lexical_form.size() > kMaxCharacters) return std::nullopt;
  const std::optional<WrittenNumber> number = SplitNumber(literal.trimmed);
  if (!number || number->point) return std::nullopt;
  const std::optional<int64_t> value = Unscaled(*number, 56);
  if (!value || !datatype.Contains(*value)) return std::nullopt;
  const auto* type = std::ranges::find(kIntegerTypes, datatype.name, &IntegerType::name);
  CHECK(type != std::end(kIntegerTypes));
  return InlineValue{InlineId(type->type, LowBits(*value, 56)), !number->IsPlain()};
}

std::optional<uint64_t> DecimalId(const WrittenNumber& number) {
  constexpr size_t kMaxScale = 127;
  const std::optional<int64_t> digits = Unscaled(number, 48);
  if (!digits || number.fraction.size() > kMaxScale) return std::nullopt;
  return InlineId(kDecimalType, number.fraction.size() << 48 | LowBits(*digits, 48));
}

std::optional<InlineValue> InlineDecimal(const TypedLiteral& literal, const JenaVersion& version) {
  const std::optional<WrittenNumber> written = SplitNumber(literal.trimmed);
  if (!written) return std::nullopt;
  // The canonical form has no trailing zeros, but at least one decimal place.
  WrittenNumber canonical = *written;
  while (canonical.fraction.ends_with('0')) canonical.fraction.remove_suffix(1);
  if (canonical.fraction.empty()) canonical.fraction = "0";
  const bool is_canonical = canonical.fraction.size() == written->fraction.size();

  std::optional<uint64_t> id = DecimalId(*written);
  if (!is_canonical) {
    const std::optional<uint64_t> canonical_id = DecimalId(canonical);
    if (canonical_id != id &&
        version.IsAtLeast({6, 0}, literal.term, "store decimals in canonical form")) {
      id = canonical_id;
    }
  }
  if (!id) return std::nullopt;
  // From 5.1 on, Jena returns the canonical form, whatever scale it has stored.
  const bool returns_canonical = version.last() >= JenaRelease{5, 1};
  return InlineValue{*id, !written->IsPlain() || (returns_canonical && !is_canonical)};
}

// Whether `text` is what Double.toString or Float.toString gives from Java 19 on, followed by
// `plain_suffix` if that has no exponent. Requires: `value` is finite.
template <class Real>
bool IsJavaForm(std::string_view text, Real value, std::string_view plain_suffix) {
  if (xsd::Consume(text, '-') != std::signbit(value)) return false;
  const bool has_exponent = text.find('E') != std::string_view::npos;
  if (!has_exponent && !text.ends_with(plain_suffix)) return false;

  // Java takes the fewest digits that identify the value, but at least two.
  std::array<char, 32> shortest{};
  char* const begin = shortest.data();
  char* const limit = begin + shortest.size() - 1;
  constexpr std::chars_format kScientific = std::chars_format::scientific;
  char* end = std::to_chars(begin, limit, std::abs(value), kScientific).ptr;
  if (shortest[1] != '.') end = std::to_chars(begin, limit, std::abs(value), kScientific, 1).ptr;
  char* const e = std::find(begin, end, 'e');
  int exponent = 0;
  std::from_chars(e + (e[1] == '+' ? 2 : 1), end, exponent);

  std::array<char, 48> form{};
  char* out = form.data();
  if (exponent < -3 || exponent >= 7) {
    out = std::copy(begin, e + 1, out);
    out[-1] = 'E';
    out = std::to_chars(out, form.data() + form.size(), exponent).ptr;
  } else {
    shortest[1] = shortest[0];
    std::string_view digits(begin + 1, e);
    if (digits.ends_with('0')) digits.remove_suffix(1);
    // Each decimal place is numbered by its power of ten.
    const int last_place = std::min(-1, exponent + 1 - static_cast<int>(digits.size()));
    for (int place = std::max(exponent, 0); place >= last_place; --place) {
      const int index = exponent - place;
      *out++ = index >= 0 && index < std::ssize(digits) ? digits[static_cast<size_t>(index)] : '0';
      if (place == 0) *out++ = '.';
    }
    out = std::ranges::copy(plain_suffix, out).out;
  }
  return text == std::string_view(form.data(), out);
}

// A double has no type byte: its id is two set bits, the sign, 9 bits of exponent and the fraction.
std::optional<uint64_t> DoubleId(double value) {
  const auto bits = std::bit_cast<uint64_t>(value);
  uint64_t exponent = bits >> 52 & 0x7ff;
  if (exponent == 0x7ff) {
    exponent = 0x1ff;
  } else if (exponent > 768 && exponent < 768 + 0x1ff) {
    exponent -= 768;
  } else if (exponent != 0) {
    return std::nullopt;
  }
  return uint64_t{3} << 62 | bits >> 63 << 61 | exponent << 52 | (bits & ((uint64_t{1} << 52) - 1));
}

std::optional<InlineValue> InlineFloatingPoint(const TypedLiteral& literal,
                                               const xsd::NumericDatatype& datatype,
                                               const JenaVersion& version) {
  const std::string_view text = literal.trimmed;
  if (!xsd::IsValidNumber(text, datatype)) return std::nullopt;
  if (text == "+INF" && !version.IsAtLeast({5, 1}, literal.term, "read +INF as a number")) {
    return std::nullopt;
  }
  // Without a plus sign, the parser takes its fast path.
  const double value = xsd::ParseFloatingPoint(text.substr(text[0] == '+' ? 1 : 0), datatype.type);
  const bool is_finite = std::isfinite(value);
  const bool is_named = xsd::IsInfinityOrNaN(text) && text[0] != '+';
  if (datatype.type == xsd::NumberType::kFloat) {
    const auto single = static_cast<float>(value);
    return InlineValue{InlineId(kFloatType, std::bit_cast<uint32_t>(single)),
                       !(is_finite ? IsJavaForm(text, single, "") : is_named)};
  }
  const std::optional<uint64_t> id = DoubleId(value);
  if (!id) return std::nullopt;
  return InlineValue{*id, !(is_finite ? IsJavaForm(text, value, "e0") : is_named)};
}

}  // namespace

std::optional<InlineValue> InlineNumber(const TypedLiteral& literal,
                                        const xsd::NumericDatatype& datatype,
                                        const JenaVersion& version) {
  if (datatype.type == xsd::NumberType::kInteger) return InlineInteger(literal, datatype);
  if (datatype.type == xsd::NumberType::kDecimal) return InlineDecimal(literal, version);
  return InlineFloatingPoint(literal, datatype, version);
}

}  // namespace ingot::tdb2
