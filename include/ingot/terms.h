#pragma once

// Spells terms as statement.h describes, and takes them apart. What is given stays text, whatever
// characters it holds, so the results are safe in a query too.

#include <string>
#include <string_view>

#include "ingot/export.h"

namespace ingot {

// These throw UsageError for what RDF does not allow: a relative IRI, invalid UTF-8, a bad tag.
INGOT_API std::string IriTerm(std::string_view iri);
INGOT_API std::string BlankNodeTerm(std::string_view label);
INGOT_API std::string StringTerm(std::string_view text);
// `language` may end in "--ltr" or "--rtl".
INGOT_API std::string LanguageTerm(std::string_view text, std::string_view language);
INGOT_API std::string TypedTerm(std::string_view text, std::string_view datatype_iri);

struct TermParts {
  enum Kind { kIri, kBlankNode, kLiteral, kTripleTerm };

  Kind kind = kIri;
  std::string value;      // The IRI, the label or the lexical form, without escapes.
  std::string datatype;   // Of a literal, also where its spelling leaves it out.
  std::string language;   // In lower case, or empty.
  std::string direction;  // "ltr", "rtl" or empty.
  // The terms of a triple term.
  std::string subject;
  std::string predicate;
  std::string object;
};

// Throws UsageError for what is no term.
INGOT_API TermParts PartsOfTerm(std::string_view term);

}  // namespace ingot
