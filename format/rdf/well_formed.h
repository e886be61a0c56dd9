#pragma once

// Checks IRIs against RFC 3987 and language tags against BCP 47, which are stricter than the RDF
// grammars.

#include <string_view>

namespace ingot {

// Whether `c` matches "ucschar": the non-ASCII characters that an IRI may contain.
bool IsUcsChar(char32_t c);

// Returns the first component that violates RFC 3987's grammar for an absolute IRI: "scheme",
// "authority", "path", "query" or "fragment". The result is empty if `iri` is well-formed.
std::string_view MalformedPartOfIri(std::string_view iri);

// Whether `tag` is well-formed according to BCP 47, section 2.2.9, which needs no registry.
// Requires: IsLanguageTag(tag), and `tag` is in lower case.
bool IsWellFormedLanguage(std::string_view tag);

}  // namespace ingot
