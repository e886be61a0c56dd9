#pragma once

// Keeps the blank nodes of different documents distinct (docs/format.md, "Blank nodes").

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace ingot {

// Generates the blank node terms of one document. Each term contains the document's scope number,
// encoded so that terms sort by scope.
class BlankNodeLabeler {
 public:
  // The label of an anonymous node starts with this if labels are shared between documents.
  static constexpr std::string_view kAnonymousMarker = "ingot-anon-";

  // If `shared` is set, labels in the input are unchanged and only anonymous nodes are scoped.
  explicit BlankNodeLabeler(uint64_t scope = 0, bool shared = false);

  // Returns the text that goes in front of `label` to form its term.
  // Requires: `label` is valid after "_:" in N-Quads.
  std::string_view LabelPrefix(std::string_view label) const {
    return shared_ && label.starts_with(kAnonymousMarker) ? kEscapedLabelPrefix
                                                          : std::string_view(label_prefix_);
  }

  // Returns the text that starts the term of an anonymous node. The caller appends a suffix that is
  // valid at the end of a label and unique within the document, such as the node's offset.
  std::string_view AnonymousPrefix() const { return anonymous_prefix_; }

 private:
  // Prevents a label in the input from colliding with that of an anonymous node.
  static constexpr std::string_view kEscapedLabelPrefix = "_:ingot-anon-_";

  bool shared_;
  std::string label_prefix_;
  std::string anonymous_prefix_;
};

// Returns `term` with each scope mapped through `replace`, including those inside triple terms.
// `shared` must be the value that the term was labelled with. If `replace` preserves the order of
// scopes, this function preserves the order of terms.
std::string ReplaceScopes(std::string_view term, bool shared,
                          const std::function<uint64_t(uint64_t)>& replace);

// Whether ReplaceScopes would find a scope. Requires: `term` is not empty.
inline bool HasScope(std::string_view term, bool shared) {
  if (term[0] != '_' && !term.starts_with("<<")) [[likely]]
    return false;
  if (term.find(shared ? BlankNodeLabeler::kAnonymousMarker : "_:") == std::string_view::npos)
    return false;
  bool found = false;
  ReplaceScopes(term, shared, [&](uint64_t scope) {
    found = true;
    return scope;
  });
  return found;
}

}  // namespace ingot
