#include "tools/serve/http/request.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"

namespace ingot::http {
namespace {

// Takes what comes before `separator` off `text`, and the separator too.
std::string_view TakeUntil(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

[[noreturn]] void RefuseValue(std::string_view name, std::string_view kind, std::string_view text) {
  throw Refusal(kBadRequest,
                fmt::format("The parameter {} takes {}, not {}.", name, kind, Quoted(text)));
}

template <class Number>
std::optional<Number> NumberIn(const Request& request, std::string_view name,
                               std::string_view kind) {
  const std::optional<std::string_view> text = request.Parameter(name);
  if (!text) return std::nullopt;
  Number number = 0;
  const char* const end = text->data() + text->size();
  const auto [rest, error] = std::from_chars(text->data(), end, number);
  if (error != std::errc() || rest != end || !IsAsciiDigit(text->front())) {
    RefuseValue(name, kind, *text);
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
    throw Refusal(kBadRequest,
                  fmt::format("The parameter {} is given more than once.", Shortened(name)));
  }
  return first->second;
}

bool Request::Switch(std::string_view name, bool otherwise) const {
  const std::optional<std::string_view> text = Parameter(name);
  if (!text) return otherwise;
  if (EqualsIgnoringCase(*text, "true")) return true;
  if (!EqualsIgnoringCase(*text, "false")) RefuseValue(name, "true or false", *text);
  return false;
}

std::optional<uint64_t> Request::Count(std::string_view name) const {
  return NumberIn<uint64_t>(*this, name, "a whole number");
}

std::optional<double> Request::Seconds(std::string_view name) const {
  return NumberIn<double>(*this, name, "a number of seconds");
}

std::vector<std::string> Request::Parameters(std::string_view name) const {
  std::vector<std::string> values;
  for (auto [at, end] = parameters.equal_range(name); at != end; ++at) values.push_back(at->second);
  return values;
}

void Request::AddParameters(std::string_view form) {
  while (!form.empty()) {
    std::string_view value = TakeUntil(form, '&');
    const std::string_view name = TakeUntil(value, '=');
    if (!name.empty()) parameters.emplace(PercentDecoded(name, ' '), PercentDecoded(value, ' '));
  }
}

std::vector<std::string_view> SplitList(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    std::string_view part = TakeUntil(text, separator);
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
