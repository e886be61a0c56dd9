#pragma once

// Builds RDF terms from the name, text and attributes of the current RDF/XML element.

#include <string>
#include <string_view>
#include <unordered_set>

#include "format/syntax/xml/rdfxml_attributes.h"
#include "format/syntax/xml/rdfxml_frame.h"

namespace ingot::xml {

// Each method overwrites `term`, or throws InvalidInputError.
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
