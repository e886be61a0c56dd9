#pragma once

// Validates the lexical forms of the XSD datatypes that RDF uses.

#include <string_view>

namespace ingot {

// Whether `text`, which has no escapes, is in the XSD 1.1 lexical space of `datatype`, an IRI term.
// Returns true for any other datatype. As RDF requires, surrounding whitespace is not trimmed.
bool IsInLexicalSpace(std::string_view text, std::string_view datatype);

}  // namespace ingot
