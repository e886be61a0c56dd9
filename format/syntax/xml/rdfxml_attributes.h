#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "format/syntax/collector.h"
#include "format/syntax/xml/name_table.h"

namespace ingot {

inline BadInput BadRdfXml(std::string message) { return {"bad RDF/XML", std::move(message)}; }

// The attributes of one tag, sorted by what they mean to RDF/XML.
class RdfAttributes {
 public:
  template <typename... Names>
  static constexpr uint32_t SetOf(Names... names) {
    return (0 | ... | (uint32_t{1} << static_cast<int>(names)));
  }

  // Throws BadInput for one that is allowed nowhere.
  void Read(const XmlTag& tag);

  bool Has(RdfName name) const { return (present_ & SetOf(name)) != 0; }
  std::string_view operator[](RdfName name) const { return values_[static_cast<size_t>(name)]; }

  // Throws BadInput if there is a word of the grammar outside `allowed`. RdfName::kOther stands for
  // the properties. `where` completes "rdf:about can't stand ...".
  void AllowOnly(uint32_t allowed, std::string_view where) const {
    if ((present_ & ~(allowed | SetOf(RdfName::kVersion))) != 0) ThrowMisplaced(allowed, where);
  }
  // Throws BadInput if there is more than one of `names`.
  void AllowOneOf(uint32_t names) const;

  std::vector<XmlAttribute> properties;
  std::optional<std::string_view> base;
  std::optional<std::string_view> language;
  std::optional<std::string_view> direction;

 private:
  [[noreturn]] void ThrowMisplaced(uint32_t allowed, std::string_view where) const;
  std::string WrittenNames(uint32_t names) const;

  static constexpr size_t kNames = static_cast<size_t>(RdfName::kWithdrawn) + 1;

  uint32_t present_ = 0;
  std::array<std::string_view, kNames> values_;
  std::array<std::string_view, kNames> written_;
};

}  // namespace ingot
