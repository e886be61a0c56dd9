#include "format/rdf/verify.h"

#include <fmt/core.h>

#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/rdf/well_formed.h"

namespace ingot {
namespace {

std::optional<TermViolation> VerifyIri(std::string_view term) {
  const std::string_view part = MalformedPartOfIri(IriOf(term));
  if (part.empty()) return std::nullopt;
  return TermViolation{
      "bad IRI", fmt::format("the {} of {} does not conform to RFC 3987", part, Shortened(term))};
}

std::optional<TermViolation> VerifyLiteral(std::string_view term) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.language.empty() && !IsWellFormedLanguage(parts.language)) {
    return TermViolation{"bad language tag",
                         fmt::format("'{}' does not conform to BCP 47", Shortened(parts.language))};
  }
  if (parts.datatype.empty()) return std::nullopt;
  const bool has_escapes = parts.escaped.find('\\') != std::string_view::npos;
  const std::string unescaped = has_escapes ? Unescape(parts.escaped) : std::string();
  if (!IsInLexicalSpace(has_escapes ? unescaped : parts.escaped, parts.datatype)) {
    return TermViolation{"ill-typed literal",
                         fmt::format("\"{}\" is not a valid xsd:{}", Shortened(parts.escaped),
                                     xsd::LocalName(parts.datatype))};
  }
  return VerifyIri(parts.datatype);
}

}  // namespace

std::optional<TermViolation> VerifyTerm(std::string_view term) {
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement triple = SplitTripleTerm(term);
    for (const std::string_view part : {triple.subject, triple.predicate}) {
      if (KindOf(part) != TermKind::kIri) continue;
      if (std::optional<TermViolation> violation = VerifyIri(part)) return violation;
    }
    term = triple.object;
  }
  if (KindOf(term) == TermKind::kLiteral) return VerifyLiteral(term);
  return KindOf(term) == TermKind::kIri ? VerifyIri(term) : std::nullopt;
}

}  // namespace ingot
