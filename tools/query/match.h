#pragma once

// The statements that match a pattern, found as a query would find them.

#include <functional>
#include <string>
#include <string_view>

#include "ingot/pattern.h"
#include "tools/query/query.h"

namespace ingot {

// The spelling that an image has for a term in N-Triples' syntax. Blank nodes keep their labels.
// Throws UsageError for what is no term.
std::string CanonicalTerm(std::string_view term);

// These two throw as CanonicalTerm and RunQuery do. Of `options`, the pattern decides the dataset
// and whether inferred statements count. A false from `visit` ends the search.
void MatchPattern(const Image& image, const StatementPattern& pattern, QueryOptions options,
                  const std::function<bool(const Statement&)>& visit);
uint64_t CountPattern(const Image& image, const StatementPattern& pattern, QueryOptions options);

}  // namespace ingot
