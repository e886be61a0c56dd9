#pragma once

#include "base/progress.h"
#include "tools/storage/diff/component.h"

namespace ingot::diff {

// A component spelled with the labels that refinement gives, taking any node where it is stuck.
struct Form {
  // The same for isomorphic components. Zero if no node had to be taken: then so is the spelling.
  // Otherwise the spelling still is for trees, rings, cliques and nearly all else.
  uint64_t family = 0;
  std::string spelling;
};
Form FormOf(const Component& component);

enum class Likeness : uint8_t { kIsomorphic, kDifferent, kGaveUp };

// Tries every choice of nodes in `second` that could answer one choice in `first`. Takes its work
// off `steps_left`, and gives up when none are left. Throws Interrupted.
Likeness Search(const Component& first, const Component& second, uint64_t& steps_left,
                const Progress& progress);

}  // namespace ingot::diff
