#pragma once

// The limits on the size and complexity of a query (docs/query.md, "Limits").

#include <cstddef>

namespace ingot {

inline constexpr size_t kMaxQueryBytes = size_t{16} << 20;
// The nesting depth of brackets of any kind.
inline constexpr size_t kMaxQueryNesting = 128;
// This includes the variables generated for blank nodes, aggregates and the inner nodes of paths.
inline constexpr size_t kMaxQueryVariables = 4096;
// This counts triple patterns, groups, BINDs and the other elements of a group.
inline constexpr size_t kMaxQueryPatterns = 20'000;
// This counts the terms in patterns, expressions and VALUES.
inline constexpr size_t kMaxQueryTerms = 1'000'000;
// The number of operators that one solution passes through. Each uses a few stack frames.
inline constexpr size_t kMaxPlanDepth = 1000;
inline constexpr size_t kMaxPlanOperators = 50'000;
// The size of a string that a function computes.
inline constexpr size_t kMaxComputedBytes = size_t{16} << 20;

}  // namespace ingot
