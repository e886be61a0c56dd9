#pragma once

// Filter pushdown. A filter that lists or bounds the values of a variable yields a table of
// candidate terms, from which a join can start.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tools/query/run/context.h"

namespace ingot::sparql {

// Every term of the image that can pass the filters as the value of `variable`, without duplicates.
struct Candidates {
  Variable variable;
  uint64_t count;
  std::string label;
  std::function<Vector<Id>()> read;
};

// Returns at most one table for each of `variables`. The results refer to `context`.
std::vector<Candidates> FindCandidates(Context& context, std::span<const Expression* const> filters,
                                       VariableSet variables);

}  // namespace ingot::sparql
