#pragma once

// Tests components for isomorphism by individualization and refinement.

#include "base/progress.h"
#include "tools/storage/diff/component.h"

namespace ingot::diff {

// A component serialized with the labels that colour refinement assigns. Wherever refinement leaves
// several nodes in one cell, an arbitrary one is individualized.
struct CanonicalForm {
  // Isomorphic components have the same invariant. It is zero if no node was individualized, and
  // then they also have the same serialization. Otherwise their serializations may differ, although
  // they are equal for trees, rings, cliques and almost all other graphs.
  uint64_t invariant = 0;
  std::string serialization;
};
CanonicalForm CanonicalFormOf(const Component& component);

enum class SearchResult : uint8_t { kIsomorphic, kDifferent, kGaveUp };

// Fixes one sequence of individualized nodes in `first`, and backtracks over all sequences in
// `second` that could correspond to it. Subtracts its work from `steps_left`, and gives up when
// that reaches zero. Throws Interrupted.
SearchResult SearchIsomorphism(const Component& first, const Component& second,
                               uint64_t& steps_left, const Progress& progress);

}  // namespace ingot::diff
