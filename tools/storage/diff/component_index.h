#pragma once

// Finds the connected components of an image's blank nodes with a parallel union-find.

#include <optional>

#include "tools/storage/diff/blank_node_terms.h"
#include "tools/storage/diff/side.h"

namespace ingot::diff {

// Maps the statements of one side to their components. A component's id is its lowest node.
class ComponentIndex {
 public:
  // Reserves a little over four bytes of job memory per node. Requires: `terms` outlives this.
  ComponentIndex(Workspace& workspace, const std::string& name, const Side& side,
                 const BlankNodeTerms& terms);

  const BlankNodeTerms& terms() const { return terms_; }
  // Takes a statement in original ids. Returns nullopt if it has no blank nodes.
  std::optional<uint32_t> Of(const IdStatement& ids) const;

 private:
  // Root and Unite are lock-free, and may be called concurrently.
  uint32_t Root(uint32_t node);
  void Unite(uint32_t a, uint32_t b);

  const BlankNodeTerms& terms_;
  PageArray<uint32_t> parent_;
};

}  // namespace ingot::diff
