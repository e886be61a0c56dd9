#pragma once

// Builds terms in the spelling that statement.h describes, and takes them apart.
// Text that goes in must be valid UTF-8.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/rdf/statement.h"

namespace ingot {

// In the order in which terms sort.
enum class TermKind : uint8_t { kLiteral, kTripleTerm, kIri, kBlankNode };

// Requires: `term` is not empty.
inline TermKind KindOf(std::string_view term) {
  if (term[0] == '"') return TermKind::kLiteral;
  if (term[0] == '_') return TermKind::kBlankNode;
  return term[1] == '<' ? TermKind::kTripleTerm : TermKind::kIri;
}

// Requires: `iri` is absolute and has no forbidden character (iri.h).
void AppendIri(std::string& out, std::string_view iri);
// The IRI term without its angle brackets.
inline std::string_view IriOf(std::string_view term) { return term.substr(1, term.size() - 2); }

// Whether `label` may follow "_:" in N-Quads.
bool IsBlankLabel(std::string_view label);
// Whether `tag` may follow "@" in N-Quads: 1 to 8 letters, then any groups of "-" and letters or
// digits.
bool IsLanguageTag(std::string_view tag);

// `text` as it stands between the quotes of a literal.
void AppendEscaped(std::string& out, std::string_view text);
void AppendEscaped(std::string& out, char32_t code);
// The reverse. Requires: `escaped` is from a term.
void AppendUnescaped(std::string& out, std::string_view escaped);
std::string Unescape(std::string_view escaped);

// In these three, `text` is the lexical form itself, without escapes.
void AppendLiteral(std::string& out, std::string_view text);
// Requires: IsLanguageTag(language), in any case, and `direction` is "ltr", "rtl" or empty.
void AppendLanguageLiteral(std::string& out, std::string_view text, std::string_view language,
                           std::string_view direction = {});
// `datatype` is an IRI term, with angle brackets. Requires: !NeedsLanguage(datatype).
void AppendTypedLiteral(std::string& out, std::string_view text, std::string_view datatype);
// Whether it is rdf:langString or rdf:dirLangString, which N-Quads allows with a language only.
bool NeedsLanguage(std::string_view datatype);

struct LiteralParts {
  std::string_view escaped;    // The lexical form, as it stands between the quotes.
  std::string_view language;   // In lower case, or empty.
  std::string_view direction;  // "ltr", "rtl" or empty.
  std::string_view datatype;   // An IRI term. Empty for xsd:string and with a language.
};
// Requires: `term` is a literal.
LiteralParts SplitLiteral(std::string_view term);

// Requires: `subject` is an IRI or a blank node, and `predicate` an IRI.
void AppendTripleTerm(std::string& out, std::string_view subject, std::string_view predicate,
                      std::string_view object);
// The graph is empty, and the object may be a triple term again. Requires: `term` is a triple term.
Statement SplitTripleTerm(std::string_view term);

}  // namespace ingot
