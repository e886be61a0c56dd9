#pragma once

// Namespaces in XML. Expat can do this too, but joins each name anew whenever it is used, which
// makes it half as slow again, and its caller must then take the name apart.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/document_memory.h"
#include "format/syntax/text_map.h"
#include "format/syntax/xml/names.h"

namespace ingot {

struct XmlName {
  enum class Space : uint8_t { kOther, kNone, kXml, kRdf, kIts, kTriX };

  std::string_view written;  // "rdf:type"
  std::string_view prefix;
  std::string_view local;
  std::string_view space_iri;
  std::string term;  // The namespace and the local name, between angle brackets.
  bool is_valid_iri = false;
  Space space = Space::kNone;
  RdfName rdf = RdfName::kOther;
};

struct XmlAttribute {
  const XmlName* name;
  std::string_view value;
};

// Valid until the next tag is opened.
struct XmlTag {
  const XmlName* name = nullptr;
  std::vector<XmlAttribute> attributes;  // Without the declarations of namespaces.
  std::vector<std::pair<std::string_view, std::string_view>> declarations;  // Prefix and IRI.
};

class NameTable {
 public:
  explicit NameTable(DocumentMemory& memory);

  // Takes what Expat gives for a start tag. Throws a fatal BadInput if it is not well-formed, and
  // TooLargeForMemory.
  const XmlTag& Open(const char* name, const char** attributes);
  void Close();

  size_t depth() const { return depth_; }
  size_t longest_namespace() const { return longest_namespace_; }

 private:
  struct Entry {
    XmlName name;
    const std::string* bound = nullptr;  // What the prefix stands for now.
    uint64_t checked_at = 0;             // The value of `changes_` when `name` last agreed with it.
  };

  struct Shadowed {
    size_t depth;
    std::string* binding;
    size_t start;  // Of its former value in `shadowed_text_`.
  };

  void Bind(std::string_view prefix, std::string_view iri);
  const XmlName& Resolve(std::string_view written, bool is_element);
  Entry& Insert(std::string_view written, bool is_element);
  void Refresh(Entry& entry);
  void RequireDistinctAttributes();
  void CountMemory();

  DocumentMemory& memory_;
  size_t longest_namespace_ = 0;
  TextMap<std::string> bindings_;
  const std::string no_namespace_;
  std::vector<Shadowed> shadowed_;
  std::string shadowed_text_;
  uint64_t changes_ = 1;
  size_t depth_ = 0;

  // Apart, because the default namespace is for elements only.
  TextMap<Entry> elements_;
  TextMap<Entry> attributes_;
  size_t cached_bytes_ = 0;
  size_t bound_bytes_ = 0;

  XmlTag tag_;
  std::vector<const XmlName*> sorted_;
};

}  // namespace ingot
