#pragma once

// Finds the connected components of an image's blank nodes with a parallel union-find.

#include <optional>

#include "base/union_find.h"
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
  const BlankNodeTerms& terms_;
  UnionFind<uint32_t> sets_;
};

}  // namespace ingot::diff
