#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace ingot {

// Names the blank nodes of one document (docs/format.md, "Blank nodes"). Its scope, a number, is
// part of each name, spelled so that names sort by scope.
class BlankNames {
 public:
  // Starts the label of an anonymous node where labels are shared.
  static constexpr std::string_view kSharedMark = "ingot-anon-";

  // With `shared`, labels stay as they are and only anonymous nodes take the scope.
  explicit BlankNames(uint64_t scope = 0, bool shared = false);

  // The term for `label` is this followed by the label.
  // Requires: `label` is valid after "_:" in N-Quads.
  std::string_view BeforeLabel(std::string_view label) const {
    return shared_ && label.starts_with(kSharedMark) ? kEscapedLabel : std::string_view(labelled_);
  }

  // The term for an anonymous node is this followed by any text that is valid at the end of a
  // label and tells it from the document's other anonymous nodes, such as its offset.
  std::string_view BeforeAnonymous() const { return anonymous_; }

 private:
  // Keeps a user's label from being taken for an anonymous node.
  static constexpr std::string_view kEscapedLabel = "_:ingot-anon-_";

  bool shared_;
  std::string labelled_;
  std::string anonymous_;
};

// `term` with each scope in it replaced, also inside triple terms. `shared` is as it was for
// naming. If `replace` keeps the order of scopes, this keeps the order of terms.
std::string ReplaceScopes(std::string_view term, bool shared,
                          const std::function<uint64_t(uint64_t)>& replace);

// Whether ReplaceScopes would find a scope. Requires: `term` is not empty.
inline bool HasScope(std::string_view term, bool shared) {
  if (term[0] != '_' && !term.starts_with("<<")) [[likely]]
    return false;
  if (term.find(shared ? BlankNames::kSharedMark : "_:") == std::string_view::npos) return false;
  bool found = false;
  ReplaceScopes(term, shared, [&](uint64_t scope) {
    found = true;
    return scope;
  });
  return found;
}

}  // namespace ingot
