#include "tools/serve/http/request.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"

namespace ingot::http {
namespace {

// Removes the first item and its `separator` from `text`, and returns the item.
std::string_view ConsumeUntil(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

[[noreturn]] void ThrowInvalidParameter(std::string_view name, std::string_view expected,
                                        std::string_view text) {
  throw HttpError(kBadRequest, fmt::format("The parameter {} must be {}, not {}.", name, expected,
                                           Quoted(text)));
}

template <class Number>
std::optional<Number> ParseNumberParameter(const Request& request, std::string_view name,
                                           std::string_view expected) {
  const std::optional<std::string_view> text = request.Parameter(name);
  if (!text) return std::nullopt;
  Number number = 0;
  const char* const end = text->data() + text->size();
  const auto [rest, error] = std::from_chars(text->data(), end, number);
  if (error != std::errc() || rest != end || !IsAsciiDigit(text->front())) {
    ThrowInvalidParameter(name, expected, *text);
  }
  return number;
}

}  // namespace

std::string_view Request::Header(std::string_view name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? std::string_view() : found->second;
}

std::string Request::MediaType() const {
  const std::vector<std::string_view> parts = SplitList(Header("content-type"), ';');
  return parts.empty() ? "" : LowerCase(parts[0]);
}

std::optional<std::string_view> Request::Parameter(std::string_view name) const {
  const auto [first, end] = parameters.equal_range(name);
  if (first == end) return std::nullopt;
  if (std::next(first) != end) {
    throw HttpError(kBadRequest,
                    fmt::format("The parameter {} is given more than once.", Shortened(name)));
  }
  return first->second;
}

bool Request::BoolParameter(std::string_view name, bool default_value) const {
  const std::optional<std::string_view> text = Parameter(name);
  if (!text) return default_value;
  if (EqualsIgnoringCase(*text, "true")) return true;
  if (!EqualsIgnoringCase(*text, "false")) ThrowInvalidParameter(name, "true or false", *text);
  return false;
}

std::optional<uint64_t> Request::CountParameter(std::string_view name) const {
  return ParseNumberParameter<uint64_t>(*this, name, "a non-negative integer");
}

std::optional<double> Request::SecondsParameter(std::string_view name) const {
  return ParseNumberParameter<double>(*this, name, "a number of seconds");
}

std::vector<std::string> Request::Parameters(std::string_view name) const {
  std::vector<std::string> values;
  for (auto [at, end] = parameters.equal_range(name); at != end; ++at) values.push_back(at->second);
  return values;
}

void Request::AddParameters(std::string_view form) {
  while (!form.empty()) {
    std::string_view value = ConsumeUntil(form, '&');
    const std::string_view name = ConsumeUntil(value, '=');
    if (!name.empty()) parameters.emplace(PercentDecoded(name, ' '), PercentDecoded(value, ' '));
  }
}

std::vector<std::string_view> SplitList(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    std::string_view part = ConsumeUntil(text, separator);
    part.remove_prefix(std::min(part.find_first_not_of(" \t"), part.size()));
    if (!part.empty()) parts.push_back(part.substr(0, part.find_last_not_of(" \t") + 1));
  }
  return parts;
}

std::string LowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = AsciiLower(c);
  return lower;
}

std::string PercentDecoded(std::string_view text, char plus) {
  std::string decoded;
  decoded.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%' && i + 2 < text.size() && HexDigitValue(text[i + 1]) >= 0 &&
        HexDigitValue(text[i + 2]) >= 0) {
      decoded += static_cast<char>(HexDigitValue(text[i + 1]) * 16 + HexDigitValue(text[i + 2]));
      i += 2;
    } else {
      decoded += text[i] == '+' ? plus : text[i];
    }
  }
  return decoded;
}

std::string PercentEncoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    if (IsAsciiAlphanumeric(c) || c == '-' || c == '_' || c == '.' || c == '~') {
      encoded += c;
    } else {
      AppendPercentEncoded(encoded, c);
    }
  }
  return encoded;
}

}  // namespace ingot::http
