#pragma once

#include <optional>

#include "tools/storage/diff/blank_terms.h"
#include "tools/storage/diff/side.h"

namespace ingot::diff {

// Which blank nodes of one side hang together. A component is named by its lowest node.
class Components {
 public:
  // Sets aside a little over four bytes for each node. Requires: `terms` outlives this.
  Components(Workspace& workspace, const std::string& name, const Side& side,
             const BlankTerms& terms);

  const BlankTerms& terms() const { return terms_; }
  // Empty for a statement without blank nodes. Takes own ids.
  std::optional<uint32_t> Of(const IdStatement& ids) const;

 private:
  // These two are thread-safe.
  uint32_t Root(uint32_t node);
  void Unite(uint32_t a, uint32_t b);

  const BlankTerms& terms_;
  PageArray<uint32_t> parent_;
};

}  // namespace ingot::diff
