#include "format/syntax/xml/rdfxml_terms.h"

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "format/syntax/quote.h"

namespace ingot::rdfxml {
namespace {

// An rdf:ID must be unique, but nothing may be held for each. These first ones are checked.
constexpr size_t kRememberedIds = 50'000;
constexpr size_t kBytesPerId = 48;

}  // namespace

void Terms::MakeName(std::string& term, const XmlName& name, const Frame& frame) {
  if (name.is_valid_iri) {
    term = name.term;
  } else if (name.space == XmlName::Space::kNone) {
    throw BadRdfXml(
        fmt::format("<{}> has no namespace, so it is no RDF/XML", Shortened(name.local)));
  } else {
    out_.MakeIri(term, IriOf(name.term), *frame.base);
  }
}

void Terms::MakeLiteral(std::string& term, std::string_view text, const Frame& frame) {
  const bool ignores_direction = !frame.has_version && !frame.direction.empty();
  out_.MakeLiteral(term, text, *frame.language, ignores_direction ? "" : frame.direction);
  if (ignores_direction) out_.CountMending("base direction without rdf:version left out");
}

void Terms::MakeNode(std::string& term, RdfName by_iri, RdfName by_label, const Frame& frame) {
  if (attributes_.Has(by_iri)) return out_.MakeIri(term, attributes_[by_iri], *frame.base);
  if (!attributes_.Has(by_label)) return MakeAnonymous(term);
  RequireName(attributes_[by_label]);
  out_.MakeBlankNode(term, attributes_[by_label]);
}

void Terms::MakeId(std::string& term, const Frame& frame) {
  RequireName(attributes_[RdfName::kId]);
  out_.MakeIri(term, reference_.assign("#").append(attributes_[RdfName::kId]), *frame.base);
  const size_t hash = TextHash()(term);
  if (ids_.contains(hash)) {
    Tolerate("repeated rdf:ID", fmt::format("rdf:ID names {} again", Shortened(term)));
  } else if (ids_.size() < kRememberedIds) {
    ids_.insert(hash);
    out_.memory().Reserve(Held::kXmlIds, ids_.size() * kBytesPerId);
  }
}

void Terms::RequireName(std::string_view id) {
  if (IsNcName(id)) return;
  Tolerate("ID that is no XML name", fmt::format("the ID {} is no XML name", Quoted(id)));
}

void Terms::Tolerate(const char* kind, std::string message) {
  if (!out_.options().lenient)
    throw BadInput{kind, std::move(message), "--lenient takes it as it is."};
  out_.CountMending(kind);
}

}  // namespace ingot::rdfxml
