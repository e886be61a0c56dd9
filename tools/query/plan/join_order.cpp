#include "tools/query/plan/join_order.h"

#include <algorithm>
#include <limits>
#include <tuple>

namespace ingot::sparql {
namespace {

// The unit of cost is producing one solution, which takes about 10 ns.
constexpr double kSeekCost = 400;
constexpr double kRowReadCost = 0.3;
constexpr double kProbeCost = 2;
constexpr double kBatchRows = 65'536;
// With more inputs or filters than this, only the greedy choice of the first input is tried.
constexpr size_t kMaxExhaustiveStarts = 16;
constexpr double kHuge = 1e100;

struct CandidateOrder {
  std::vector<size_t> order;
  double cost = 0;
};

bool IsReady(const JoinInput& input, const VariableSet& bound) {
  return input.prerequisites.empty() ||
         std::ranges::any_of(input.prerequisites,
                             [&](const VariableSet& set) { return set.IsSubsetOf(bound); });
}

VariableSet BoundAfter(const JoinInput& input, VariableSet bound) {
  for (const auto& [variable, distinct] : input.distinct) bound.Add(variable);
  return bound;
}

// Starts with the input `first`, unless that is inputs.size(). Then repeatedly adds the input that
// leaves the fewest solutions.
CandidateOrder GreedyOrder(std::span<const JoinInput> inputs, VariableSet bound, double rows,
                           std::span<const VariableSet> filters, size_t first) {
  CandidateOrder candidate;
  std::vector<bool> placed(inputs.size());
  const auto filtered_fanout = [&](const JoinInput& input) {
    double fanout = input.Fanout(bound);
    if (filters.empty()) return fanout;
    const VariableSet after = BoundAfter(input, bound);
    for (const VariableSet& filter : filters) {
      if (filter.IsSubsetOf(after) && !filter.IsSubsetOf(bound)) fanout *= kFilterSelectivity;
    }
    return fanout;
  };
  while (candidate.order.size() < inputs.size()) {
    size_t best = first;
    double minimum = std::numeric_limits<double>::infinity();
    for (size_t i = 0; i < inputs.size() && first == inputs.size(); ++i) {
      if (placed[i]) continue;
      const double fanout = IsReady(inputs[i], bound) ? filtered_fanout(inputs[i]) : kHuge;
      if (fanout < minimum) std::tie(best, minimum) = std::pair(i, fanout);
    }
    const JoinInput& input = inputs[best];
    candidate.cost +=
        std::min(rows * kSeekCost, input.range_rows * kRowReadCost * (1 + rows / kBatchRows)) +
        rows * (kProbeCost + input.Fanout(bound));
    rows = std::min(rows * filtered_fanout(input), kHuge);
    bound = BoundAfter(input, std::move(bound));
    placed[best] = true;
    candidate.order.push_back(best);
    first = inputs.size();
  }
  return candidate;
}

}  // namespace

double JoinInput::Fanout(const VariableSet& bound) const {
  // The terms of a statement are strongly correlated, so only the most selective counts in full.
  double largest_domain = 1;
  double selectivity = 1;
  for (const auto& [variable, count] : distinct) {
    if (!bound.Contains(variable)) continue;
    selectivity /= std::clamp(std::min(largest_domain, count), 1.0, 100.0);
    largest_domain = std::max(largest_domain, count);
  }
  return rows * selectivity / largest_domain;
}

std::vector<size_t> OrderJoins(std::span<const JoinInput> inputs, const VariableSet& bound,
                               double rows, std::span<const VariableSet> filters) {
  const bool few = inputs.size() <= kMaxExhaustiveStarts && filters.size() <= kMaxExhaustiveStarts;
  CandidateOrder best =
      GreedyOrder(inputs, bound, rows, few ? filters : filters.first(0), inputs.size());
  for (size_t first = 0; few && first < inputs.size(); ++first) {
    if (!IsReady(inputs[first], bound)) continue;
    CandidateOrder candidate = GreedyOrder(inputs, bound, rows, filters, first);
    if (candidate.cost < best.cost) best = std::move(candidate);
  }
  return best.order;
}

}  // namespace ingot::sparql
