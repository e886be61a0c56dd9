#pragma once

// Tests that every statement goes through, written to take one branch that is easy to predict.

#include <string_view>

#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/marks.h"

namespace ingot::turtle {

// IsAbsoluteIri. Requires: `iri` is followed by '>', and 8 bytes are readable from its start.
inline bool HasScheme(std::string_view iri) {
  const uint64_t start = LoadWord(iri.data());
  const uint64_t unlike_http = start << 24 ^ LoadWord("\0\0\0http:");
  const uint64_t unlike_https = start << 16 ^ LoadWord("\0\0https:");
  return (unlike_http < unlike_https ? unlike_http : unlike_https) == 0 || IsAbsoluteIri(iri);
}

// IRIs often agree in size and at the start, but seldom in size and at the end.
inline bool AreEqual(std::string_view a, std::string_view b) {
  if (a.size() < 8 || b.size() < 8) [[unlikely]]
    return a == b;
  const uint64_t ends = LoadWord(a.data() + a.size() - 8) ^ LoadWord(b.data() + b.size() - 8);
  return (ends | (a.size() ^ b.size())) == 0 && a == b;
}

inline bool MayNeedLanguage(std::string_view datatype) {
  return datatype.size() >= rdf::kLangString.size() && datatype.ends_with("gString>");
}

// Whether a backslash and `letter` stand in a canonical literal as they are.
constexpr bool IsCanonicalEscape(char letter) {
  return letter == 'n' || letter == '"' || letter == '\\' || letter == 't' || letter == 'r' ||
         letter == 'b' || letter == 'f';
}

}  // namespace ingot::turtle
