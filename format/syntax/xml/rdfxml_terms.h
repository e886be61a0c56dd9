#pragma once

#include <string>
#include <string_view>
#include <unordered_set>

#include "format/syntax/xml/rdfxml_attributes.h"
#include "format/syntax/xml/rdfxml_frame.h"

namespace ingot::rdfxml {

// Makes terms from the names, the text and the `attributes` of the current element. Each method
// replaces `term`, or throws BadInput.
class Terms {
 public:
  Terms(Collector& out, const RdfAttributes& attributes) : out_(out), attributes_(attributes) {}

  void MakeName(std::string& term, const XmlName& name, const Frame& frame);
  void MakeLiteral(std::string& term, std::string_view text, const Frame& frame);
  // From the attribute `by_iri` or `by_label`. With neither it is anonymous.
  void MakeNode(std::string& term, RdfName by_iri, RdfName by_label, const Frame& frame);
  void MakeId(std::string& term, const Frame& frame);
  void MakeAnonymous(std::string& term) { out_.MakeAnonymous(term, anonymous_count_++); }

 private:
  void RequireName(std::string_view id);
  void Tolerate(const char* kind, std::string message);

  Collector& out_;
  const RdfAttributes& attributes_;
  uint64_t anonymous_count_ = 0;
  std::unordered_set<size_t> ids_;
  std::string reference_;
};

}  // namespace ingot::rdfxml
