#include "format/rdf/verify.h"

#include <fmt/core.h>

#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/well_formed.h"

namespace ingot {
namespace {

std::optional<TermFault> VerifyIri(std::string_view term) {
  const std::string_view part = MalformedPartOfIri(IriOf(term));
  if (part.empty()) return std::nullopt;
  return TermFault{"bad IRI",
                   fmt::format("the {} of {} does not follow RFC 3987", part, Shortened(term))};
}

std::optional<TermFault> VerifyLiteral(std::string_view term) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.language.empty() && !IsWellFormedLanguage(parts.language)) {
    return TermFault{"bad language tag",
                     fmt::format("'{}' does not follow BCP 47", Shortened(parts.language))};
  }
  if (parts.datatype.empty()) return std::nullopt;
  const bool has_escapes = parts.escaped.find('\\') != std::string_view::npos;
  const std::string unescaped = has_escapes ? Unescape(parts.escaped) : std::string();
  if (!IsInLexicalSpace(has_escapes ? unescaped : parts.escaped, parts.datatype)) {
    const std::string_view datatype = IriOf(parts.datatype);
    return TermFault{"ill-typed literal",
                     fmt::format("\"{}\" is no valid xsd:{}", Shortened(parts.escaped),
                                 datatype.substr(datatype.find('#') + 1))};
  }
  return VerifyIri(parts.datatype);
}

}  // namespace

std::optional<TermFault> VerifyTerm(std::string_view term) {
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement triple = SplitTripleTerm(term);
    for (const std::string_view part : {triple.subject, triple.predicate}) {
      if (KindOf(part) != TermKind::kIri) continue;
      if (std::optional<TermFault> fault = VerifyIri(part)) return fault;
    }
    term = triple.object;
  }
  if (KindOf(term) == TermKind::kLiteral) return VerifyLiteral(term);
  return KindOf(term) == TermKind::kIri ? VerifyIri(term) : std::nullopt;
}

}  // namespace ingot
