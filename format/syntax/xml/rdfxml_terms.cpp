#include "format/syntax/xml/rdfxml_terms.h"

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "format/syntax/common/quote.h"

namespace ingot::xml {
namespace {

// An rdf:ID must be unique, but memory is bounded, so each is compared only with this many.
constexpr size_t kMaxCheckedIds = 50'000;
constexpr size_t kBytesPerId = 48;

}  // namespace

void TermFactory::MakeName(std::string& term, const XmlName& name, const Frame& frame) {
  if (name.is_valid_iri) {
    term = name.term;
  } else if (name.namespace_kind == XmlName::NamespaceKind::kNone) {
    throw RdfXmlError(
        fmt::format("<{}> has no namespace, which RDF/XML requires", Shortened(name.local)));
  } else {
    out_.MakeIri(term, IriOf(name.term), *frame.base);
  }
}

void TermFactory::MakeLiteral(std::string& term, std::string_view text, const Frame& frame) {
  const bool ignores_direction = !frame.has_version && !frame.direction.empty();
  out_.MakeLiteral(term, text, *frame.language, ignores_direction ? "" : frame.direction);
  if (ignores_direction) out_.CountFix("base direction without rdf:version left out");
}

void TermFactory::MakeNode(std::string& term, RdfName by_iri, RdfName by_label,
                           const Frame& frame) {
  if (attributes_.Has(by_iri)) return out_.MakeIri(term, attributes_[by_iri], *frame.base);
  if (!attributes_.Has(by_label)) return MakeAnonymous(term);
  RequireNcName(attributes_[by_label]);
  out_.MakeBlankNode(term, attributes_[by_label]);
}

void TermFactory::MakeId(std::string& term, const Frame& frame) {
  RequireNcName(attributes_[RdfName::kId]);
  out_.MakeIri(term, reference_.assign("#").append(attributes_[RdfName::kId]), *frame.base);
  const size_t hash = TransparentStringHash()(term);
  if (ids_.contains(hash)) {
    FixOrThrow("repeated rdf:ID", fmt::format("duplicate rdf:ID {}", Shortened(term)));
  } else if (ids_.size() < kMaxCheckedIds) {
    ids_.insert(hash);
    out_.memory().Reserve(MemoryUse::kXmlIds, ids_.size() * kBytesPerId);
  }
}

void TermFactory::RequireNcName(std::string_view id) {
  if (IsNcName(id)) return;
  FixOrThrow("ID that is no XML name",
             fmt::format("the ID {} is not a valid XML name", Quoted(id)));
}

void TermFactory::FixOrThrow(const char* kind, std::string message) {
  if (!out_.options().lenient)
    throw InvalidInputError{kind, std::move(message), "--lenient accepts it unchanged."};
  out_.CountFix(kind);
}

}  // namespace ingot::xml
