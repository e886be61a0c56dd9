#pragma once

// Escapes the parts of RDF terms for XML 1.0.

#include <string>
#include <string_view>

#include "format/rdf/syntax.h"

namespace ingot {

inline constexpr std::string_view kXmlDeclaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

// Appends `part` of `term`, such as an IRI or a lexical form with N-Quads escapes. The result is
// valid as element content and, unless `part` is a lexical form, as an attribute value. Throws
// Error for a character that XML cannot represent.
void AppendXmlText(std::string& out, std::string_view part, std::string_view term, Syntax syntax);

}  // namespace ingot
