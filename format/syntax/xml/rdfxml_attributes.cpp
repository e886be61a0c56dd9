#include "format/syntax/xml/rdfxml_attributes.h"

#include <fmt/core.h>

#include <bit>

#include "format/rdf/characters.h"
#include "format/syntax/quote.h"

namespace ingot {
namespace {

// The first RDF/XML wrote five attributes without a namespace, and they still count.
RdfName UnqualifiedName(const XmlName& name) {
  const RdfName rdf = RdfNameOf(name.local);
  if (rdf == RdfName::kId || rdf == RdfName::kAbout || rdf == RdfName::kResource ||
      rdf == RdfName::kParseType || rdf == RdfName::kType) {
    return rdf;
  }
  throw BadRdfXml(fmt::format("the attribute {} has no namespace", Quoted(name.written)));
}

}  // namespace

void RdfAttributes::Read(const XmlTag& tag) {
  using Space = XmlName::Space;
  present_ = 0;
  properties.clear();
  base = language = direction = std::nullopt;
  for (const XmlAttribute& attribute : tag.attributes) {
    const XmlName& name = *attribute.name;
    if (EqualsIgnoringCase(name.written.substr(0, 3), "xml") && name.space != Space::kRdf) {
      if (name.written == "xml:lang") language = attribute.value;
      if (name.written == "xml:base") base = attribute.value;
      continue;
    }
    if (name.space == Space::kIts && (name.local == "dir" || name.local == "version")) {
      if (name.local == "dir") direction = attribute.value;
      continue;
    }
    RdfName rdf = name.space == Space::kNone ? UnqualifiedName(name) : name.rdf;
    if (rdf <= RdfName::kType) {
      properties.push_back(attribute);
      rdf = RdfName::kOther;
    } else if (Has(rdf)) {
      throw BadRdfXml(fmt::format("rdf:{} is given twice", name.local));
    }
    present_ |= SetOf(rdf);
    values_[static_cast<size_t>(rdf)] = attribute.value;
    written_[static_cast<size_t>(rdf)] = name.written;
  }
}

void RdfAttributes::AllowOneOf(uint32_t names) const {
  const uint32_t given = present_ & names;
  if ((given & (given - 1)) != 0) throw BadRdfXml(WrittenNames(given) + " exclude each other");
}

void RdfAttributes::ThrowMisplaced(uint32_t allowed, std::string_view where) const {
  if (Has(RdfName::kWithdrawn)) {
    throw BadRdfXml(WrittenNames(SetOf(RdfName::kWithdrawn)) + " was withdrawn from RDF in 2004");
  }
  const uint32_t misplaced = present_ & ~(allowed | SetOf(RdfName::kVersion));
  throw BadRdfXml(fmt::format("{} can't stand {}", WrittenNames(misplaced), where));
}

std::string RdfAttributes::WrittenNames(uint32_t names) const {
  std::string text;
  for (; names != 0; names &= names - 1) {
    text.append(text.empty() ? "" : " and ").append(Shortened(written_[std::countr_zero(names)]));
  }
  return text;
}

}  // namespace ingot
