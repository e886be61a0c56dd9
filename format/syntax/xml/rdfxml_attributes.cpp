#include "format/syntax/xml/rdfxml_attributes.h"

#include <fmt/core.h>

#include <bit>

#include "format/rdf/characters.h"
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
  using NamespaceKind = XmlName::NamespaceKind;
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

}  // namespace ingot::xml
