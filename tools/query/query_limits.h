#pragma once

// What a query may not pass (docs/query.md, "Limits").

#include <cstddef>

namespace ingot {

inline constexpr size_t kMaxQueryBytes = size_t{16} << 20;
// Brackets of any kind within each other.
inline constexpr size_t kMaxQueryNesting = 128;
// With those that stand for blank nodes, aggregates and the inner nodes of paths.
inline constexpr size_t kMaxQueryVariables = 4096;
// Triple patterns, groups, BINDs and the like.
inline constexpr size_t kMaxQueryPatterns = 20'000;
// Terms and operators, in expressions and VALUES.
inline constexpr size_t kMaxQueryTerms = 1'000'000;
// The steps that one solution passes through. Each takes a few frames of the stack.
inline constexpr size_t kMaxPlanDepth = 1000;
inline constexpr size_t kMaxPlanSteps = 50'000;
// A text that a function computes.
inline constexpr size_t kMaxComputedBytes = size_t{16} << 20;

}  // namespace ingot
