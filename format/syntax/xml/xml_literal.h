#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/xml/xml_reader.h"

namespace ingot {

// Spells the content of rdf:parseType="Literal" as Exclusive XML Canonicalization does.
class XmlLiteral {
 public:
  explicit XmlLiteral(ElementText& text) : text_(text) {}

  // Of the open elements inside the literal.
  size_t depth() const { return marks_.size(); }

  void Start(const XmlTag& tag);
  void End(std::string_view name);
  void Text(std::string_view text) { Escape(text, "&<>\r"); }

 private:
  void Declare(const XmlName& name);
  void Attribute(std::string_view name, std::string_view value);
  void Escape(std::string_view text, std::string_view special);

  ElementText& text_;
  // For each prefix, what the open elements of the literal have declared it as.
  TextMap<std::vector<std::string>> declared_;
  std::vector<std::vector<std::string>*> declarations_;
  std::vector<size_t> marks_;  // The size of `declarations_` before each open element.
  std::vector<const XmlName*> names_;
  std::vector<XmlAttribute> attributes_;
};

}  // namespace ingot
