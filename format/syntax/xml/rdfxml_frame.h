#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot::rdfxml {

// What an element may hold.
enum class Content : uint8_t {
  kNodes,       // rdf:RDF.
  kProperties,  // A node, or rdf:parseType="Resource".
  kTextOrNode,
  kTypedText,
  kNothing,  // A property whose object is known.
  kCollection,
  kXml,
  kTriple,
  kIgnored,
};

// An open element. Frames are used again, so that their strings seldom allocate.
struct Frame {
  Content content = Content::kNodes;
  bool spoiled = false;
  bool has_version = false;
  std::string_view direction;
  const std::string* base = nullptr;  // The `own_base` of this frame or of one around it.
  const std::string* language = nullptr;
  std::string own_base;
  std::string own_language;

  std::string node;    // The subject of its properties, or the last cell of a collection.
  uint64_t count = 0;  // Of rdf:li, or of the statements in a triple term.

  // Of a property.
  const std::string* subject = nullptr;
  std::string predicate;
  std::string reification;  // By rdf:ID.
  std::string reifier;      // By rdf:annotation.
  Frame* outer_triple = nullptr;

  uint64_t held_bytes = 0;  // With the frames around it.

  size_t bytes() const {
    return own_base.capacity() + own_language.capacity() + node.capacity() + predicate.capacity() +
           reification.capacity() + reifier.capacity();
  }
};

}  // namespace ingot::rdfxml
