#pragma once

#include <span>
#include <utility>
#include <vector>

#include "tools/query/syntax/variable_set.h"

namespace ingot::sparql {

// What the order of joins depends on, for one pattern.
struct JoinInput {
  double rows = 1;  // On its own.
  double span = 0;  // The rows of an index among which it seeks.
  // For each variable that it binds, how many values that is drawn from.
  std::vector<std::pair<Variable, double>> distinct;
  // If there are any, it has to wait until one of these sets is bound.
  std::vector<VariableSet> needs;

  // How many solutions it makes of one that binds `bound`.
  double Fanout(const VariableSet& bound) const;
};

// The share of solutions that a filter is taken to let through.
inline constexpr double kFilterShare = 0.25;

// The numbers of `inputs`, in the cheapest order found for `rows` solutions that bind `bound`.
// Each of `filters` is the variables that one waits for.
std::vector<size_t> OrderJoins(std::span<const JoinInput> inputs, const VariableSet& bound,
                               double rows, std::span<const VariableSet> filters);

}  // namespace ingot::sparql
