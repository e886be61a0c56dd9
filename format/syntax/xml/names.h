#pragma once

// What the readers and writers of XML agree on.

#include <cstdint>
#include <string_view>

namespace ingot {

inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view kXmlnsNamespace = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view kItsNamespace = "http://www.w3.org/2005/11/its";
inline constexpr std::string_view kTriXNamespace = "http://www.w3.org/2004/03/trix/trix-1/";

// What a name means to the grammar of RDF/XML.
enum class RdfName : uint8_t {
  kOther,
  kType,  // This and the above may be predicates.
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
  kWithdrawn,
};
// `local` is what follows the namespace of RDF.
RdfName RdfNameOf(std::string_view local);

// Whether it is an NCName of XML 1.0, fifth edition, as the value of rdf:ID must be.
bool IsNcName(std::string_view text);

// The longest end of `text` that every reader takes for an element's name without a prefix. Expat
// and Xerces keep to the fourth edition, which has fewer letters.
std::string_view LongestElementName(std::string_view text);
inline bool IsElementName(std::string_view text) {
  return !text.empty() && LongestElementName(text).size() == text.size();
}

}  // namespace ingot
