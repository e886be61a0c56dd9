#pragma once

// One RDF/XML element: its validated attributes, its entry in the stack of open elements, and the
// terms that are built from them.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/xml/namespace_resolver.h"

namespace ingot::xml {

inline InvalidInputError RdfXmlError(std::string message) {
  return {"bad RDF/XML", std::move(message)};
}

template <typename... Names>
constexpr uint32_t SetOf(Names... names) {
  return (0 | ... | (uint32_t{1} << static_cast<int>(names)));
}

// The attributes of one tag, indexed by their role in the grammar.
class RdfAttributes {
 public:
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

// The content that an element may have.
enum class Content : uint8_t {
  kNodes,       // rdf:RDF.
  kProperties,  // A node, or rdf:parseType="Resource".
  kTextOrNode,
  kTypedText,
  kNothing,  // A property whose object is already known.
  kCollection,
  kXml,
  kTriple,
  kIgnored,
};

// An open element. Frames are reused, so that their strings seldom allocate.
struct Frame {
  Content content = Content::kNodes;
  bool incomplete = false;
  bool has_version = false;
  std::string_view direction;
  const std::string* base = nullptr;  // Points to `own_base` of this frame or an enclosing one.
  const std::string* language = nullptr;
  std::string own_base;
  std::string own_language;

  std::string node;    // The subject of its properties, or the last cell of a collection.
  uint64_t count = 0;  // The number of rdf:li elements, or of statements in a triple term.

  // These fields are used only for property elements.
  const std::string* subject = nullptr;
  std::string predicate;
  std::string reification;  // The IRI from rdf:ID.
  std::string reifier;      // The node from rdf:annotation or rdf:annotationNodeID.
  Frame* outer_triple = nullptr;

  uint64_t stack_bytes = 0;  // The memory for this frame and the enclosing ones.

  size_t bytes() const {
    return own_base.capacity() + own_language.capacity() + node.capacity() + predicate.capacity() +
           reification.capacity() + reifier.capacity();
  }
};

// Builds terms for the current element. Each method overwrites `term`, or throws InvalidInputError.
class TermFactory {
 public:
  TermFactory(BatchBuilder& out, const RdfAttributes& attributes)
      : out_(out), attributes_(attributes) {}

  void MakeName(std::string& term, const XmlName& name, const Frame& frame);
  void MakeLiteral(std::string& term, std::string_view text, const Frame& frame);
  // Uses the attribute `by_iri` or `by_label`. If neither is present, the node is anonymous.
  void MakeNode(std::string& term, RdfName by_iri, RdfName by_label, const Frame& frame);
  void MakeId(std::string& term, const Frame& frame);
  void MakeAnonymous(std::string& term) { out_.MakeAnonymous(term, anonymous_count_++); }

 private:
  void RequireNcName(std::string_view id);
  void FixOrThrow(const char* kind, std::string message);

  BatchBuilder& out_;
  const RdfAttributes& attributes_;
  uint64_t anonymous_count_ = 0;
  std::unordered_set<size_t> ids_;
  std::string reference_;
};

}  // namespace ingot::xml
