#pragma once

// The standards behind IRIs and language tags, which ask more than RDF's grammars do.

#include <string_view>

namespace ingot {

// "ucschar": what an IRI may hold anywhere, beyond ASCII.
bool IsInternational(char32_t c);

// "scheme", "authority", "path", "query" or "fragment": the first that breaks RFC 3987's rule for
// an absolute IRI. Empty if none does.
std::string_view MalformedPartOfIri(std::string_view iri);

// Whether it is well-formed by BCP 47, section 2.2.9, which needs no registry.
// Requires: IsLanguageTag(tag), and it is in lower case.
bool IsWellFormedLanguage(std::string_view tag);

}  // namespace ingot
