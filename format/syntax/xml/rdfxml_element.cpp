#include "format/syntax/xml/rdfxml_element.h"

#include <fmt/core.h>

#include <bit>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/syntax/common/quote.h"

namespace ingot::xml {
namespace {

// The original RDF/XML allowed five attributes without a namespace, and they are still accepted.
RdfName UnqualifiedName(const XmlName& name) {
  const RdfName rdf = RdfNameOf(name.local);
  if (rdf == RdfName::kId || rdf == RdfName::kAbout || rdf == RdfName::kResource ||
      rdf == RdfName::kParseType || rdf == RdfName::kType) {
    return rdf;
  }
  throw RdfXmlError(fmt::format("the attribute {} has no namespace", Quoted(name.qname)));
}

}  // namespace

void RdfAttributes::Read(const XmlTag& tag) {
  present_ = 0;
  properties.clear();
  base = language = direction = std::nullopt;
  for (const XmlAttribute& attribute : tag.attributes) {
    const XmlName& name = *attribute.name;
    if (EqualsIgnoringCase(name.qname.substr(0, 3), "xml") &&
        name.namespace_kind != NamespaceKind::kRdf) {
      if (name.qname == "xml:lang") language = attribute.value;
      if (name.qname == "xml:base") base = attribute.value;
      continue;
    }
    if (name.namespace_kind == NamespaceKind::kIts &&
        (name.local == "dir" || name.local == "version")) {
      if (name.local == "dir") direction = attribute.value;
      continue;
    }
    RdfName rdf = name.namespace_kind == NamespaceKind::kNone ? UnqualifiedName(name) : name.rdf;
    if (rdf <= RdfName::kType) {
      properties.push_back(attribute);
      rdf = RdfName::kOther;
    } else if (Has(rdf)) {
      throw RdfXmlError(fmt::format("duplicate attribute rdf:{}", name.local));
    }
    present_ |= SetOf(rdf);
    values_[static_cast<size_t>(rdf)] = attribute.value;
    qnames_[static_cast<size_t>(rdf)] = name.qname;
  }
}

void RdfAttributes::AllowOneOf(uint32_t names) const {
  const uint32_t given = present_ & names;
  if ((given & (given - 1)) != 0) throw RdfXmlError(JoinNames(given) + " cannot be used together");
}

void RdfAttributes::ThrowMisplaced(uint32_t allowed, std::string_view where) const {
  if (Has(RdfName::kObsolete)) {
    throw RdfXmlError(JoinNames(SetOf(RdfName::kObsolete)) + " was removed from RDF in 2004");
  }
  const uint32_t misplaced = present_ & ~(allowed | SetOf(RdfName::kVersion));
  throw RdfXmlError(fmt::format("{} is not allowed {}", JoinNames(misplaced), where));
}

std::string RdfAttributes::JoinNames(uint32_t names) const {
  std::string text;
  for (; names != 0; names &= names - 1) {
    text.append(text.empty() ? "" : " and ").append(Shortened(qnames_[std::countr_zero(names)]));
  }
  return text;
}

void TermFactory::MakeName(std::string& term, const XmlName& name, const Frame& frame) {
  if (name.is_valid_iri) {
    term = name.term;
  } else if (name.namespace_kind == NamespaceKind::kNone) {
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
  // An rdf:ID must be unique, but memory is bounded, so each is compared only with this many.
  constexpr size_t kMaxCheckedIds = 50'000;
  constexpr size_t kBytesPerId = 48;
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
