#pragma once

// Finds or counts the statements that match one pattern, by running it as a query.

#include <functional>
#include <string>
#include <string_view>

#include "ingot/pattern.h"
#include "tools/query/query.h"

namespace ingot {

// Converts a term in N-Triples syntax to the canonical form that images store. Blank nodes keep
// their labels. Throws UsageError if `term` is not a valid term.
std::string CanonicalTerm(std::string_view term);

// Both functions throw what CanonicalTerm and RunQuery throw. `pattern` overrides the dataset and
// the visibility of inferred statements in `options`. The search ends when `visit` returns false.
void MatchPattern(const Image& image, const StatementPattern& pattern, QueryOptions options,
                  const std::function<bool(const Statement&)>& visit);
uint64_t CountPattern(const Image& image, const StatementPattern& pattern, QueryOptions options);

}  // namespace ingot
