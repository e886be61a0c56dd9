#pragma once

// An entry of the RDF/XML reader's stack of open elements.

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot::xml {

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

}  // namespace ingot::xml
