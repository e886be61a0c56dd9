#include "format/syntax/jsonld/json.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <vector>

#include "format/rdf/utf8.h"
#include "format/syntax/common/batch_builder.h"

namespace ingot::jsonld {
namespace {

// From 10^21 on, JSON-LD treats a number as a double, and RFC 8785 writes it with an exponent.
constexpr int kMaxIntegerDigits = 21;

// Distinguishes overflow from underflow for a number outside the range of a double.
bool Overflows(std::string_view number) {
  const std::string_view mantissa = number.substr(0, number.find_first_of("eE"));
  const std::string_view exponent = number.substr(std::min(mantissa.size() + 1, number.size()));
  int64_t power = 0;
  for (const char c : exponent) {
    if (c >= '0') power = std::min<int64_t>(power * 10 + (c - '0'), int64_t{1} << 40);
  }
  const auto point = static_cast<int64_t>(std::min(mantissa.find('.'), mantissa.size()));
  const auto first_digit = static_cast<int64_t>(mantissa.find_first_of("123456789"));
  return point - first_digit + (exponent.starts_with('-') ? -power : power) > 0;
}

double ValueOf(std::string_view number) {
  double value = 0;
  if (std::from_chars(number.data(), number.data() + number.size(), value).ec == std::errc()) {
    return value;
  }
  value = Overflows(number) ? std::numeric_limits<double>::infinity() : 0;
  return number[0] == '-' ? -value : value;
}

// The shortest digits that identify a finite double. The decimal point follows the first digit.
struct Decimal {
  std::string sign;
  std::string digits;
  int exponent = 0;

  explicit Decimal(double value) : sign(std::signbit(value) ? "-" : "") {
    char text[32];
    const char* end =
        std::to_chars(text, std::end(text), std::abs(value), std::chars_format::scientific).ptr;
    const char* at = text;
    for (; *at != 'e'; ++at) {
      if (*at != '.') digits += *at;
    }
    std::from_chars(at + (at[1] == '+' ? 2 : 1), end, exponent);
  }
};

// Formats `value` as ECMAScript does.
std::string ShortestForm(double value) {
  if (value == 0) return "0";
  auto [sign, digits, exponent] = Decimal(value);
  const int size = static_cast<int>(digits.size());
  if (exponent >= kMaxIntegerDigits || exponent < -6) {
    if (size > 1) digits.insert(1, ".");
    return fmt::format("{}{}e{:+}", sign, digits, exponent);
  }
  if (exponent < 0) return sign + "0." + std::string(-exponent - 1, '0') + digits;
  if (exponent + 1 < size) return sign + digits.insert(exponent + 1, ".");
  return sign + digits + std::string(exponent + 1 - size, '0');
}

void AppendString(std::string& out, std::string_view text) {
  static constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t";
  out += '"';
  for (const char c : text) {
    if (static_cast<uint8_t>(c) >= ' ' && c != '"' && c != '\\') {
      out += c;
    } else if (const size_t index = kEscaped.find(c); index != std::string_view::npos) {
      out += {'\\', "\"\\bfnrt"[index]};
    } else {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
    }
  }
  out += '"';
}

// UTF-16 puts U+E000 to U+FFFF, whose first bytes are EE and EF, after all other characters.
bool SortsBeforeInUtf16(std::string_view a, std::string_view b) {
  return std::ranges::lexicographical_compare(a, b, [](uint8_t x, uint8_t y) {
    const auto order = [](int byte) { return byte == 0xEE || byte == 0xEF ? byte + 0x100 : byte; };
    return order(x) < order(y);
  });
}

void AppendScalar(std::string& out, const Json& json, bool canonical) {
  if (json.is_string()) return AppendString(out, json.text);
  if (json.type != Json::Type::kNumber || !canonical) {
    out += json.text;
    return;
  }
  const double value = ValueOf(json.text);
  if (std::isinf(value)) {
    throw InvalidInputError{
        "bad JSON-LD",
        fmt::format("invalid JSON literal: the number {} is too large", Shortened(json.text))};
  }
  out += ShortestForm(value);
}

// Before each value, calls `should_continue` with the output so far, which it may clear.
template <typename ShouldContinue>
std::string Serialize(const Json& root, bool canonical, ShouldContinue should_continue) {
  struct Step {
    const Json* json;  // Null for a closing bracket.
    bool has_key;
    char before;
    bool siblings_follow = false;  // Whether later siblings still have to be pushed.
  };
  std::string out;
  std::vector<Step> steps = {{&root, false, '\0'}};
  while (!steps.empty() && should_continue(out)) {
    const auto [json, has_key, before, siblings_follow] = steps.back();
    steps.pop_back();
    if (siblings_follow && json->next != nullptr) steps.push_back({json->next, has_key, ',', true});
    if (before != '\0') out += before;
    if (json == nullptr) continue;
    if (has_key) {
      AppendString(out, json->key);
      out += ':';
    }
    if (!json->is_array() && !json->is_object()) {
      AppendScalar(out, *json, canonical);
      continue;
    }
    out += json->is_array() ? '[' : '{';
    steps.push_back({nullptr, false, json->is_array() ? ']' : '}'});
    if (json->first == nullptr) continue;
    if (!canonical || json->is_array()) {
      steps.push_back({json->first, json->is_object(), '\0', true});
      continue;
    }
    const auto start = static_cast<ptrdiff_t>(steps.size());
    for (const Json& child : Children(*json)) steps.push_back({&child, true, ','});
    std::stable_sort(steps.begin() + start, steps.end(), [](const Step& a, const Step& b) {
      return SortsBeforeInUtf16(a.json->key, b.json->key);
    });
    std::reverse(steps.begin() + start, steps.end());
    steps.back().before = '\0';
  }
  return out;
}

}  // namespace

const Json* Json::Find(std::string_view name) const {
  for (const Json& member : Children(*this)) {
    if (member.key == name) return &member;
  }
  return nullptr;
}

std::string CanonicalJson(const Json& json) {
  return Serialize(json, true, [](const std::string&) { return true; });
}

uint64_t CanonicalJsonBytes(const Json& json) {
  uint64_t bytes = 0;
  const std::string rest = Serialize(json, true, [&](std::string& text) {
    bytes += text.size();
    text.clear();
    return true;
  });
  return bytes + rest.size();
}

std::string CompactJson(const Json& json) {
  return Serialize(json, false, [](const std::string&) { return true; });
}

std::string JsonExcerpt(const Json& json) {
  return Serialize(json, false,
                   [](const std::string& text) { return text.size() <= kMaxSkippedBytes; });
}

std::string IntegerForm(std::string_view number) {
  // Preserve digits that conversion to a double would round.
  if (number.find_first_of(".eE") == std::string_view::npos && number != "-0" &&
      number.size() - number.starts_with('-') <= kMaxIntegerDigits) {
    return std::string(number);
  }
  const double value = ValueOf(number);
  return std::abs(value) < 1e21 && value == std::trunc(value) ? ShortestForm(value) : "";
}

std::string DoubleForm(std::string_view number) {
  const double value = ValueOf(number);
  if (std::isinf(value)) return value < 0 ? "-INF" : "INF";
  const auto [sign, digits, exponent] = Decimal(value);
  return fmt::format("{}{}.{}E{}", sign, digits[0], digits.size() > 1 ? digits.substr(1) : "0",
                     exponent);
}

}  // namespace ingot::jsonld
