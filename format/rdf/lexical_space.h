#pragma once

#include <string_view>

namespace ingot {

// Whether `text`, a lexical form without escapes, is one that XSD 1.1 gives the datatype, which is
// an IRI term. True for any datatype but the XSD types that RDF uses. As in RDF, spaces around a
// value are not trimmed.
bool IsInLexicalSpace(std::string_view text, std::string_view datatype);

}  // namespace ingot
