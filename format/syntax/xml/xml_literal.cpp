#include "format/syntax/xml/xml_literal.h"

#include <algorithm>

namespace ingot {

void XmlLiteral::Start(const XmlTag& tag) {
  marks_.push_back(declarations_.size());
  text_.Append("<");
  text_.Append(tag.name->written);

  names_ = {tag.name};
  for (const XmlAttribute& attribute : tag.attributes) {
    if (!attribute.name->prefix.empty()) names_.push_back(attribute.name);
  }
  std::ranges::sort(names_, {}, &XmlName::prefix);
  for (const XmlName* name : names_) Declare(*name);

  attributes_ = tag.attributes;
  std::ranges::sort(attributes_, {}, [](const XmlAttribute& attribute) {
    return std::pair(attribute.name->space_iri, attribute.name->local);
  });
  for (const auto& [name, value] : attributes_) Attribute(name->written, value);
  text_.Append(">");
}

void XmlLiteral::End(std::string_view name) {
  text_.Append("</");
  text_.Append(name);
  text_.Append(">");
  for (; declarations_.size() > marks_.back(); declarations_.pop_back()) {
    declarations_.back()->pop_back();
  }
  marks_.pop_back();
}

void XmlLiteral::Declare(const XmlName& name) {
  if (name.space == XmlName::Space::kXml) return;
  std::vector<std::string>& iris = declared_[std::string(name.prefix)];
  if (name.space_iri == (iris.empty() ? std::string_view() : iris.back())) return;
  Attribute(name.prefix.empty() ? "xmlns" : "xmlns:" + std::string(name.prefix), name.space_iri);
  text_.Get();  // What is held here is bounded only while the text is.
  iris.emplace_back(name.space_iri);
  declarations_.push_back(&iris);
}

void XmlLiteral::Attribute(std::string_view name, std::string_view value) {
  text_.Append(" ");
  text_.Append(name);
  text_.Append("=\"");
  Escape(value, "&<\"\t\n\r");
  text_.Append("\"");
}

void XmlLiteral::Escape(std::string_view text, std::string_view special) {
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

}  // namespace ingot
