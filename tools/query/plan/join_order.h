#pragma once

// Chooses the order of inner joins greedily, from cardinality estimates and a cost model.

#include <span>
#include <utility>
#include <vector>

#include "tools/query/syntax/variable_set.h"

namespace ingot::sparql {

// The estimates for one pattern in a join.
struct JoinInput {
  double rows = 1;        // The cardinality of the pattern alone.
  double range_rows = 0;  // The size of the index range in which a join with it seeks.
  // For each variable that the pattern binds, the size of the domain that its values come from.
  std::vector<std::pair<Variable, double>> distinct;
  // If this is not empty, the pattern can be joined only after one of these sets is bound.
  std::vector<VariableSet> prerequisites;

  // Estimates the number of matches for one solution that binds the variables in `bound`.
  double Fanout(const VariableSet& bound) const;
};

// The fraction of solutions that a filter is assumed to accept.
inline constexpr double kFilterSelectivity = 0.25;

// Returns the indexes of `inputs` in the cheapest order found, starting from `rows` solutions that
// bind `bound`. Each element of `filters` holds the variables that one filter needs.
std::vector<size_t> OrderJoins(std::span<const JoinInput> inputs, const VariableSet& bound,
                               double rows, std::span<const VariableSet> filters);

}  // namespace ingot::sparql
