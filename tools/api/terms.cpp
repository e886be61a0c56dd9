#include "ingot/terms.h"

#include <fmt/core.h>

#include "base/error.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"
#include "tools/query/match.h"

namespace ingot {
namespace {

void RequireValid(bool valid, std::string_view text, std::string_view expected) {
  if (!valid) throw UsageError(fmt::format("{} is not {}", Quoted(text), expected));
}

void RequireUtf8(std::string_view text) {
  if (!IsValidUtf8(text)) throw UsageError("the text of a term is not valid UTF-8");
}

TermParts PartsOfLiteral(std::string_view term) {
  const LiteralParts literal = SplitLiteral(term);
  const std::string_view datatype = !literal.datatype.empty()    ? literal.datatype
                                    : !literal.direction.empty() ? rdf::kDirLangString
                                    : !literal.language.empty()  ? rdf::kLangString
                                                                 : xsd::kString;
  return {TermParts::kLiteral, Unescape(literal.escaped), std::string(IriOf(datatype)),
          std::string(literal.language), std::string(literal.direction)};
}

}  // namespace

std::string IriTerm(std::string_view iri) {
  RequireUtf8(iri);
  RequireValid(IsAbsoluteIri(iri) && FindForbiddenInIri(iri) == std::string_view::npos, iri,
               "an absolute IRI");
  std::string term;
  AppendIri(term, iri);
  return term;
}

std::string BlankNodeTerm(std::string_view label) {
  RequireUtf8(label);
  RequireValid(IsBlankLabel(label), label, "a blank node label");
  return "_:" + std::string(label);
}

std::string StringTerm(std::string_view text) {
  RequireUtf8(text);
  std::string term;
  AppendLiteral(term, text);
  return term;
}

std::string LanguageTerm(std::string_view text, std::string_view language) {
  RequireUtf8(text);
  const bool has_direction = language.ends_with("--ltr") || language.ends_with("--rtl");
  const std::string_view tag = language.substr(0, language.size() - (has_direction ? 5 : 0));
  RequireValid(IsLanguageTag(tag), language, "a language tag");
  std::string term;
  AppendLanguageLiteral(term, text, tag, has_direction ? language.substr(tag.size() + 2) : "");
  return term;
}

std::string TypedTerm(std::string_view text, std::string_view datatype_iri) {
  RequireUtf8(text);
  const std::string datatype = IriTerm(datatype_iri);
  RequireValid(!NeedsLanguage(datatype), datatype_iri,
               "a valid datatype for a literal without a language tag");
  std::string term;
  AppendTypedLiteral(term, text, datatype);
  return term;
}

TermParts PartsOfTerm(std::string_view term) {
  const std::string canonical = CanonicalTerm(term);
  switch (KindOf(canonical)) {
    case TermKind::kIri:
      return {TermParts::kIri, std::string(IriOf(canonical))};
    case TermKind::kBlankNode:
      return {TermParts::kBlankNode, canonical.substr(2)};
    case TermKind::kLiteral:
      return PartsOfLiteral(canonical);
    case TermKind::kTripleTerm:
      break;
  }
  const Statement triple = SplitTripleTerm(canonical);
  return {.kind = TermParts::kTripleTerm,
          .subject = std::string(triple.subject),
          .predicate = std::string(triple.predicate),
          .object = std::string(triple.object)};
}

}  // namespace ingot
