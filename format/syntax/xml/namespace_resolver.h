#pragma once

// Resolves XML namespaces. Expat can do this too, but it concatenates each name on every use, which
// makes parsing 50% slower, and the caller must then split the name again.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/document_memory.h"
#include "format/syntax/common/string_map.h"
#include "format/syntax/xml/names.h"

namespace ingot::xml {

enum class NamespaceKind : uint8_t { kOther, kNone, kXml, kRdf, kIts, kTriX };

// The name of an element or attribute, with its namespace resolved.
struct XmlName {
  std::string_view qname;  // The qualified name, such as "rdf:type".
  std::string_view prefix;
  std::string_view local;
  std::string_view namespace_iri;
  std::string term;  // The namespace and the local name, in angle brackets.
  bool is_valid_iri = false;
  NamespaceKind namespace_kind = NamespaceKind::kNone;
  RdfName rdf = RdfName::kOther;
};

struct XmlAttribute {
  const XmlName* name;
  std::string_view value;
};

// A start tag. It is valid until the next tag is opened.
struct XmlTag {
  const XmlName* name = nullptr;
  std::vector<XmlAttribute> attributes;  // Excludes namespace declarations.
  std::vector<std::pair<std::string_view, std::string_view>> declarations;  // Prefix and IRI.
};

// Tracks the namespace bindings of the open elements, and caches resolved names.
class NamespaceResolver {
 public:
  explicit NamespaceResolver(DocumentMemory& memory);

  // Resolves the arguments of Expat's start tag handler. Throws a fatal InvalidInputError if they
  // are not namespace-well-formed, and TooLargeForMemoryError.
  const XmlTag& Open(const char* name, const char** attributes);
  void Close();

  size_t depth() const { return depth_; }
  size_t longest_namespace() const { return longest_namespace_; }

 private:
  struct Entry {
    XmlName name;
    const std::string* bound = nullptr;  // The current binding of the prefix.
    uint64_t checked_at = 0;  // The value of `changes_` when `name` last matched `bound`.
  };

  struct Shadowed {
    size_t depth;
    std::string* binding;
    size_t start;  // The offset of the previous binding in `shadowed_text_`.
  };

  void Bind(std::string_view prefix, std::string_view iri);
  const XmlName& Resolve(std::string_view qname, bool is_element);
  Entry& Insert(std::string_view qname, bool is_element);
  void Refresh(Entry& entry);
  void RequireDistinctAttributes();
  void ReserveMemory();

  DocumentMemory& memory_;
  size_t longest_namespace_ = 0;
  StringMap<std::string> bindings_;
  const std::string no_namespace_;
  std::vector<Shadowed> shadowed_;
  std::string shadowed_text_;
  uint64_t changes_ = 1;
  size_t depth_ = 0;

  // The caches are separate because the default namespace applies only to elements.
  StringMap<Entry> elements_;
  StringMap<Entry> attributes_;
  size_t cached_bytes_ = 0;
  size_t bound_bytes_ = 0;

  XmlTag tag_;
  std::vector<const XmlName*> sorted_;
};

}  // namespace ingot::xml
