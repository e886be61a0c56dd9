#include "format/syntax/xml/xml_literal.h"

#include <algorithm>

namespace ingot::xml {

void XmlLiteral::StartElement(const XmlTag& tag) {
  declaration_counts_.push_back(declarations_.size());
  text_.AppendAll("<", tag.name->qname);

  names_ = {tag.name};
  for (const XmlAttribute& attribute : tag.attributes) {
    if (!attribute.name->prefix.empty()) names_.push_back(attribute.name);
  }
  std::ranges::sort(names_, {}, &XmlName::prefix);
  for (const XmlName* name : names_) Declare(*name);

  attributes_ = tag.attributes;
  std::ranges::sort(attributes_, {}, [](const XmlAttribute& attribute) {
    return std::pair(attribute.name->namespace_iri, attribute.name->local);
  });
  for (const auto& [name, value] : attributes_) AppendAttribute(name->qname, value);
  text_.Append(">");
}

void XmlLiteral::EndElement(std::string_view name) {
  text_.AppendAll("</", name, ">");
  for (; declarations_.size() > declaration_counts_.back(); declarations_.pop_back()) {
    declarations_.back()->pop_back();
  }
  declaration_counts_.pop_back();
}

void XmlLiteral::Declare(const XmlName& name) {
  if (name.namespace_kind == NamespaceKind::kXml) return;
  std::vector<std::string>& iris = declared_[std::string(name.prefix)];
  if (name.namespace_iri == (iris.empty() ? std::string_view() : iris.back())) return;
  AppendAttribute(name.prefix.empty() ? "xmlns" : "xmlns:" + std::string(name.prefix),
                  name.namespace_iri);
  text_.Get();  // Throws if the text is too large, which also bounds `declared_`.
  iris.emplace_back(name.namespace_iri);
  declarations_.push_back(&iris);
}

void XmlLiteral::AppendAttribute(std::string_view name, std::string_view value) {
  text_.AppendAll(" ", name, "=\"");
  AppendEscaped(value, "&<\"\t\n\r");
  text_.Append("\"");
}

void XmlLiteral::AppendEscaped(std::string_view text, std::string_view special) {
  static constexpr std::string_view kCharacters = "&<>\"\t\n\r";
  static constexpr std::string_view kReferences[] = {"&amp;", "&lt;",  "&gt;", "&quot;",
                                                     "&#x9;", "&#xA;", "&#xD;"};
  for (size_t at; (at = text.find_first_of(special)) != std::string_view::npos;) {
    text_.Append(text.substr(0, at));
    text_.Append(kReferences[kCharacters.find(text[at])]);
    text.remove_prefix(at + 1);
  }
  text_.Append(text);
}

}  // namespace ingot::xml
