#pragma once

// The XML namespaces and name rules that the readers and the writers share.

#include <cstdint>
#include <string_view>

namespace ingot {

inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view kXmlnsNamespace = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view kItsNamespace = "http://www.w3.org/2005/11/its";
inline constexpr std::string_view kTriXNamespace = "http://www.w3.org/2004/03/trix/trix-1/";

// The role of a name in the RDF/XML grammar.
enum class RdfName : uint8_t {
  kOther,
  kType,  // Only kOther and kType can be predicates.
  kRoot,
  kDescription,
  kListItem,
  kAbout,
  kId,
  kNodeId,
  kResource,
  kDatatype,
  kParseType,
  kAnnotation,
  kAnnotationNodeId,
  kVersion,
  kObsolete,
};
// `local` is a local name in the RDF namespace.
RdfName RdfNameOf(std::string_view local);

// Returns whether `text` is an NCName of XML 1.0, fifth edition, as an rdf:ID must be.
bool IsNcName(std::string_view text);

// Returns the longest suffix of `text` that every XML parser accepts as an unprefixed element name.
// Expat and Xerces follow the fourth edition, which allows fewer letters.
std::string_view LongestElementName(std::string_view text);
inline bool IsElementName(std::string_view text) {
  return !text.empty() && LongestElementName(text).size() == text.size();
}

}  // namespace ingot
