#pragma once

// Checks that run for every statement, written so that each takes one predictable branch.

#include <string_view>

#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/structural_index.h"

namespace ingot::turtle {

// A faster IsAbsoluteIri. Requires: '>' follows `iri`, and 8 bytes are readable from its start.
inline bool HasScheme(std::string_view iri) {
  const uint64_t start = LoadWord(iri.data());
  const uint64_t unlike_http = start << 24 ^ LoadWord("\0\0\0http:");
  const uint64_t unlike_https = start << 16 ^ LoadWord("\0\0https:");
  return (unlike_http < unlike_https ? unlike_http : unlike_https) == 0 || IsAbsoluteIri(iri);
}

// Compares the last 8 bytes first, because different IRIs of equal size often share their start but
// seldom their end.
inline bool AreEqual(std::string_view a, std::string_view b) {
  if (a.size() < 8 || b.size() < 8) [[unlikely]]
    return a == b;
  const uint64_t ends = LoadWord(a.data() + a.size() - 8) ^ LoadWord(b.data() + b.size() - 8);
  return (ends | (a.size() ^ b.size())) == 0 && a == b;
}

inline bool MayNeedLanguage(std::string_view datatype) {
  return datatype.size() >= rdf::kLangString.size() && datatype.ends_with("gString>");
}

// Returns whether a backslash followed by `letter` appears unchanged in a canonical literal.
constexpr bool IsCanonicalEscape(char letter) {
  return letter == 'n' || letter == '"' || letter == '\\' || letter == 't' || letter == 'r' ||
         letter == 'b' || letter == 'f';
}

}  // namespace ingot::turtle
