#pragma once

// Serializes the content of rdf:parseType="Literal" according to Exclusive XML Canonicalization.

#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/xml/xml_reader.h"

namespace ingot::xml {

// Appends the canonical form of each event to `text`.
class XmlLiteral {
 public:
  explicit XmlLiteral(ElementText& text) : text_(text) {}

  // Returns the number of open elements inside the literal.
  size_t depth() const { return declaration_counts_.size(); }

  void StartElement(const XmlTag& tag);
  void EndElement(std::string_view name);
  void Characters(std::string_view text) { AppendEscaped(text, "&<>\r"); }

 private:
  void Declare(const XmlName& name);
  void AppendAttribute(std::string_view name, std::string_view value);
  void AppendEscaped(std::string_view text, std::string_view special);

  ElementText& text_;
  // For each prefix, the stack of namespaces that the literal's open elements have declared.
  StringMap<std::vector<std::string>> declared_;
  std::vector<std::vector<std::string>*> declarations_;
  std::vector<size_t> declaration_counts_;  // The size of `declarations_` before each open element.
  std::vector<const XmlName*> names_;
  std::vector<XmlAttribute> attributes_;
};

}  // namespace ingot::xml
