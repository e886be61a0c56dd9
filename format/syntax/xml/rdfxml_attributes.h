#pragma once

// Classifies and validates the attributes of an RDF/XML element.

#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/xml/namespace_resolver.h"

namespace ingot::xml {

inline InvalidInputError RdfXmlError(std::string message) {
  return {"bad RDF/XML", std::move(message)};
}

// The attributes of one tag, indexed by their role in the grammar.
class RdfAttributes {
 public:
  template <typename... Names>
  static constexpr uint32_t SetOf(Names... names) {
    return (0 | ... | (uint32_t{1} << static_cast<int>(names)));
  }

  // Throws InvalidInputError for an attribute that is not allowed on any element.
  void Read(const XmlTag& tag);

  bool Has(RdfName name) const { return (present_ & SetOf(name)) != 0; }
  std::string_view operator[](RdfName name) const { return values_[static_cast<size_t>(name)]; }

  // Throws InvalidInputError if an attribute is not in the set `allowed`, in which RdfName::kOther
  // means property attributes. `where` completes the message "rdf:about is not allowed ...".
  void AllowOnly(uint32_t allowed, std::string_view where) const {
    if ((present_ & ~(allowed | SetOf(RdfName::kVersion))) != 0) ThrowMisplaced(allowed, where);
  }
  // Throws InvalidInputError if more than one of `names` is present.
  void AllowOneOf(uint32_t names) const;

  std::vector<XmlAttribute> properties;
  std::optional<std::string_view> base;
  std::optional<std::string_view> language;
  std::optional<std::string_view> direction;

 private:
  [[noreturn]] void ThrowMisplaced(uint32_t allowed, std::string_view where) const;
  std::string JoinNames(uint32_t names) const;

  static constexpr size_t kNames = static_cast<size_t>(RdfName::kObsolete) + 1;

  uint32_t present_ = 0;
  std::array<std::string_view, kNames> values_;
  std::array<std::string_view, kNames> qnames_;
};

}  // namespace ingot::xml
