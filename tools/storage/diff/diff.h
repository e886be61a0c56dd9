#pragma once

// Implements `ingot diff`, which compares two images up to the renaming of blank nodes
// (docs/maintenance.md, "Comparing images").

#include <array>
#include <cstdint>

#include "format/image/image.h"
#include "runtime/workspace.h"

namespace ingot {

struct DiffOptions {
  bool inferred = false;  // Compares the inferred statements too.
  // The budget of the isomorphism search, in addition to one that is proportional to the size of
  // the components.
  uint64_t search_steps = 200'000'000;
  // Tests reduce the remaining fields to exercise every path on small images. They never change a
  // result.
  uint64_t max_map_range_terms = UINT64_MAX;
  uint64_t max_shared_component_bytes = UINT64_MAX;
  Tuning tuning;
};

struct DiffReport {
  enum class Verdict : uint8_t { kSame, kDifferent, kUndecided };

  Verdict verdict = Verdict::kSame;
  std::array<uint64_t, 2> only_in{};  // The number of statements that only each image has.
  // The number of components of the first image whose search ran out of steps. Their statements
  // are included in `only_in`.
  uint64_t given_up = 0;
};

// Unless `out` is null, writes the statements that only `first` has, as N-Quads prefixed with "- ",
// and then those that only `second` has, prefixed with "+ ". Throws DamageError or Interrupted, or
// Error if there is too little memory.
DiffReport Diff(Job& job, const Image& first, const Image& second, const DiffOptions& options,
                File* out);

}  // namespace ingot
