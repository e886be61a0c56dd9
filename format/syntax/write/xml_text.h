#pragma once

// The parts of terms, spelled for XML 1.0.

#include <string>
#include <string_view>

#include "format/rdf/syntax.h"

namespace ingot {

inline constexpr std::string_view kXmlDeclaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

// Appends `part` of `term`, such as an IRI or an escaped lexical form, as content or, if it is no
// lexical form, as an attribute's value. Throws Error for a character that XML does not have.
void AppendXmlText(std::string& out, std::string_view part, std::string_view term, Syntax syntax);

}  // namespace ingot
