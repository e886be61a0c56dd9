#pragma once

// What differs between two images, up to the labels of blank nodes (docs/maintenance.md).

#include <array>
#include <cstdint>

#include "format/image/image.h"
#include "runtime/workspace.h"

namespace ingot {

struct DiffOptions {
  bool inferred = false;  // Compares the inferred statements too.
  // What the search may spend on components that look alike, beyond a share for their size.
  uint64_t search_steps = 200'000'000;
  // Tests shrink these, so that small images take every path. They never change a result.
  uint64_t max_window_terms = UINT64_MAX;
  uint64_t max_shared_component_bytes = UINT64_MAX;
  Tuning tuning;
};

struct DiffReport {
  enum class Verdict : uint8_t { kSame, kDifferent, kUndecided };

  Verdict verdict = Verdict::kSame;
  std::array<uint64_t, 2> only_in{};  // Statements, of the first image and of the second.
  // Components of the first image whose search for a partner gave up. They count in `only_in`.
  uint64_t given_up = 0;
};

// Unless `out` is null, writes what only `first` has as N-Quads after "- ", and then what only
// `second` has after "+ ". Throws DamageError, Interrupted, and Error if the memory is too small.
DiffReport Diff(Job& job, const Image& first, const Image& second, const DiffOptions& options,
                File* out);

}  // namespace ingot
