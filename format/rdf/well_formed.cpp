#include "format/rdf/well_formed.h"

#include <arpa/inet.h>

#include <algorithm>
#include <array>
#include <string>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace {

// The classes "unreserved" and "sub-delims", which are allowed in every component.
constexpr std::array<bool, 256> kAlwaysAllowed = [] {
  std::array<bool, 256> table{};
  for (char c = 0; c < 0x7F; ++c) table[static_cast<uint8_t>(c)] = IsAsciiAlphanumeric(c);
  for (const char c : std::string_view("-._~!$&'()*+,;=")) table[static_cast<uint8_t>(c)] = true;
  return table;
}();

bool IsPrivateUse(char32_t c) {
  return (c >= 0xE000 && c <= 0xF8FF) || (c >= 0xF0000 && (c & 0xFFFF) <= 0xFFFD);
}

bool IsHexDigit(char c) { return HexDigitValue(c) >= 0; }

bool ContainsOnly(std::string_view text, std::string_view extra_allowed, bool private_use = false) {
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (kAlwaysAllowed[static_cast<uint8_t>(c)] || std::ranges::count(extra_allowed, c) > 0) {
      continue;
    }
    if (c == '%' && at + 2 < text.size() && IsHexDigit(text[at + 1]) && IsHexDigit(text[at + 2])) {
      continue;
    }
    const auto [code, size] = DecodeUtf8(text.substr(at));
    if (!IsUcsChar(code) && !(private_use && IsPrivateUse(code))) return false;
    at += size - 1;
  }
  return true;
}

// `text` is the part of a host between square brackets.
bool IsIpLiteral(std::string_view text) {
  if (text.starts_with('v') || text.starts_with('V')) {
    const size_t dot = text.find('.');
    return dot != std::string_view::npos && dot > 1 && dot + 1 < text.size() &&
           std::ranges::all_of(text.substr(1, dot - 1), IsHexDigit) &&
           std::ranges::all_of(text.substr(dot), [](char c) {
             return c == ':' || kAlwaysAllowed[static_cast<uint8_t>(c)];
           });
  }
  in6_addr address;
  return inet_pton(AF_INET6, std::string(text).c_str(), &address) == 1;
}

bool IsAuthority(std::string_view text) {
  if (const size_t sign = text.find('@'); sign != std::string_view::npos) {
    if (!ContainsOnly(text.substr(0, sign), ":")) return false;
    text.remove_prefix(sign + 1);
  }
  if (const size_t colon = text.find_last_not_of("0123456789");
      colon != std::string_view::npos && text[colon] == ':') {
    text = text.substr(0, colon);
  }
  if (text.starts_with('[') && text.ends_with(']')) {
    return IsIpLiteral(text.substr(1, text.size() - 2));
  }
  return ContainsOnly(text, "");
}

// Reads the subtags of a language tag from left to right.
class SubtagReader {
 public:
  explicit SubtagReader(std::string_view tag) : rest_(tag) {}

  bool empty() const { return rest_.empty(); }
  std::string_view front() const { return rest_.substr(0, rest_.find('-')); }

  // Removes the first subtag if its length is in range and all its characters are allowed.
  bool Consume(size_t min_size, size_t max_size, bool (*allowed)(char) = IsAsciiAlphanumeric) {
    const std::string_view subtag = front();
    if (subtag.size() < min_size || subtag.size() > max_size ||
        !std::ranges::all_of(subtag, allowed)) {
      return false;
    }
    rest_.remove_prefix(std::min(subtag.size() + 1, rest_.size()));
    return true;
  }

 private:
  std::string_view rest_;
};

// The grandfathered tags that do not match the grammar.
constexpr std::string_view kIrregularTags[] = {
    "en-gb-oed", "i-ami", "i-bnn",     "i-default", "i-enochian", "i-hak",
    "i-klingon", "i-lux", "i-mingo",   "i-navajo",  "i-pwn",      "i-tao",
    "i-tay",     "i-tsu", "sgn-be-fr", "sgn-be-nl", "sgn-ch-de"};

bool ConsumeLanguageThroughVariants(SubtagReader& subtags) {
  if (subtags.Consume(2, 3, IsAsciiLetter)) {
    for (int extensions = 0; extensions < 3 && subtags.Consume(3, 3, IsAsciiLetter);) ++extensions;
  } else if (!subtags.Consume(4, 8, IsAsciiLetter)) {
    return false;
  }
  subtags.Consume(4, 4, IsAsciiLetter);                                            // Script.
  if (!subtags.Consume(2, 2, IsAsciiLetter)) subtags.Consume(3, 3, IsAsciiDigit);  // Region.
  while (!subtags.empty() && subtags.Consume(IsAsciiDigit(subtags.front()[0]) ? 4 : 5, 8)) {
  }
  return true;
}

}  // namespace

bool IsUcsChar(char32_t c) {
  return (c >= 0xA0 && c <= 0xD7FF) || (c >= 0xF900 && c <= 0xFDCF) ||
         (c >= 0xFDF0 && c <= 0xFFEF) ||
         ((c & 0xFFFF) <= 0xFFFD &&
          ((c >= 0x10000 && c < 0xE0000) || (c >= 0xE1000 && c < 0xF0000)));
}

std::string_view MalformedPartOfIri(std::string_view iri) {
  const IriParts parts = SplitIri(iri);
  if (parts.scheme.empty()) return "scheme";
  if (!parts.authority.empty() && !IsAuthority(parts.authority.substr(2))) return "authority";
  if (!ContainsOnly(parts.path, "/:@")) return "path";
  if (!ContainsOnly(parts.query, "/:@?", true)) return "query";
  if (!parts.fragment.empty() && !ContainsOnly(parts.fragment.substr(1), "/:@?")) return "fragment";
  return {};
}

bool IsWellFormedLanguage(std::string_view tag) {
  if (std::ranges::count(kIrregularTags, tag) > 0) return true;
  SubtagReader subtags(tag);
  if (subtags.front() != "x" && !ConsumeLanguageThroughVariants(subtags)) return false;
  // Each extension starts with a one-character subtag. The private-use part comes last, after "x".
  while (!subtags.empty()) {
    const size_t min_size = subtags.front() == "x" ? 1 : 2;
    if (!subtags.Consume(1, 1) || !subtags.Consume(min_size, 8)) return false;
    while (subtags.Consume(min_size, 8)) {
    }
  }
  return true;
}

}  // namespace ingot
