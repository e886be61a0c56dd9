#pragma once

// Builds terms in canonical form (statement.h), and splits them into their components. Special
// characters are escaped or rejected, so the results are also safe to insert into a query.

#include <string>
#include <string_view>

#include "ingot/export.h"

namespace ingot {

// The builders throw UsageError for a relative IRI, invalid UTF-8, or an invalid label or tag.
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
  std::string datatype;   // The datatype IRI of a literal, even where it is implicit.
  std::string language;   // In lower case, or empty.
  std::string direction;  // "ltr", "rtl" or empty.
  // The terms of a triple term.
  std::string subject;
  std::string predicate;
  std::string object;
};

// Throws UsageError if `term` is not a valid RDF term.
INGOT_API TermParts PartsOfTerm(std::string_view term);

}  // namespace ingot
