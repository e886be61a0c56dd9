#pragma once

// A filter that names the values of a variable, or bounds them, is also a table to start from.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tools/query/run/context.h"

namespace ingot::sparql {

// Holds every term of the image that can pass the filters as the value of `variable`, each once.
struct Candidates {
  Variable variable;
  uint64_t count;
  std::string label;
  std::function<Vector<Id>()> read;
};

// At most one for each of `variables`. The results refer to `context`.
std::vector<Candidates> FindCandidates(Context& context, std::span<const Expression* const> filters,
                                       VariableSet variables);

}  // namespace ingot::sparql
