#pragma once

// Builds and splits terms in the canonical N-Quads form that ingot/statement.h describes.
// All input text must be valid UTF-8.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/rdf/statement.h"

namespace ingot {

// The kinds are in the order in which terms sort.
enum class TermKind : uint8_t { kLiteral, kTripleTerm, kIri, kBlankNode };

// Requires: `term` is not empty.
inline TermKind KindOf(std::string_view term) {
  if (term[0] == '"') return TermKind::kLiteral;
  if (term[0] == '_') return TermKind::kBlankNode;
  return term[1] == '<' ? TermKind::kTripleTerm : TermKind::kIri;
}

// Requires: `iri` is absolute and has no forbidden character (iri.h).
void AppendIri(std::string& out, std::string_view iri);
// Returns an IRI term without its angle brackets.
inline std::string_view IriOf(std::string_view term) { return term.substr(1, term.size() - 2); }

// Whether `label` may follow "_:" in N-Quads.
bool IsBlankLabel(std::string_view label);
// Whether `tag` may follow "@" in N-Quads: 1 to 8 letters, then any groups of "-" and letters or
// digits.
bool IsLanguageTag(std::string_view tag);

// Appends `text` or one character, escaped for use between the quotes of a literal.
void AppendEscaped(std::string& out, std::string_view text);
void AppendEscaped(std::string& out, char32_t code);
// These two functions undo AppendEscaped. Requires: `escaped` comes from a canonical term.
void AppendUnescaped(std::string& out, std::string_view escaped);
std::string Unescape(std::string_view escaped);

// In the three functions that append a literal, `text` is the lexical form without escapes.
void AppendLiteral(std::string& out, std::string_view text);
// Requires: IsLanguageTag(language), in any case, and `direction` is "ltr", "rtl" or empty.
void AppendLanguageLiteral(std::string& out, std::string_view text, std::string_view language,
                           std::string_view direction = {});
// `datatype` is an IRI term, with angle brackets. Requires: !NeedsLanguage(datatype).
void AppendTypedLiteral(std::string& out, std::string_view text, std::string_view datatype);
// True for rdf:langString and rdf:dirLangString, which N-Quads allows only with a language tag.
bool NeedsLanguage(std::string_view datatype);

struct LiteralParts {
  std::string_view escaped;    // The lexical form as it appears between the quotes.
  std::string_view language;   // In lower case, or empty.
  std::string_view direction;  // "ltr", "rtl" or empty.
  std::string_view datatype;   // An IRI term. Empty for xsd:string and for a tagged string.
};
// Requires: `term` is a literal.
LiteralParts SplitLiteral(std::string_view term);

// Requires: `subject` is an IRI or a blank node, and `predicate` an IRI.
void AppendTripleTerm(std::string& out, std::string_view subject, std::string_view predicate,
                      std::string_view object);
// The result has no graph, and its object may be another triple term.
// Requires: `term` is a triple term.
Statement SplitTripleTerm(std::string_view term);

}  // namespace ingot
