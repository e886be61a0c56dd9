#include "tools/query/plan/join_order.h"

#include <algorithm>
#include <limits>
#include <tuple>

namespace ingot::sparql {
namespace {

// Costs are in solutions made, which take about 10 ns each.
constexpr double kSeekCost = 400;
constexpr double kRowReadCost = 0.3;
constexpr double kProbeCost = 2;
constexpr double kBatchRows = 65'536;
// With more inputs, or more filters, than this, only the likeliest start is tried.
constexpr size_t kMaxTried = 16;
constexpr double kHuge = 1e100;

struct Attempt {
  std::vector<size_t> order;
  double cost = 0;
};

bool IsReady(const JoinInput& input, const VariableSet& bound) {
  return input.needs.empty() || std::ranges::any_of(input.needs, [&](const VariableSet& set) {
           return set.Within(bound);
         });
}

VariableSet BoundAfter(const JoinInput& input, VariableSet bound) {
  for (const auto& [variable, distinct] : input.distinct) bound.Add(variable);
  return bound;
}

// Always takes the input that leaves the fewest solutions, but starts with `first` if that is one.
Attempt Greedy(std::span<const JoinInput> inputs, VariableSet bound, double rows,
               std::span<const VariableSet> filters, size_t first) {
  Attempt attempt;
  std::vector<bool> taken(inputs.size());
  const auto filtered_fanout = [&](const JoinInput& input) {
    double fanout = input.Fanout(bound);
    if (filters.empty()) return fanout;
    const VariableSet after = BoundAfter(input, bound);
    for (const VariableSet& filter : filters) {
      if (filter.Within(after) && !filter.Within(bound)) fanout *= kFilterShare;
    }
    return fanout;
  };
  while (attempt.order.size() < inputs.size()) {
    size_t best = first;
    double least = std::numeric_limits<double>::infinity();
    for (size_t i = 0; i < inputs.size() && first == inputs.size(); ++i) {
      if (taken[i]) continue;
      const double fanout = IsReady(inputs[i], bound) ? filtered_fanout(inputs[i]) : kHuge;
      if (fanout < least) std::tie(best, least) = std::pair(i, fanout);
    }
    const JoinInput& input = inputs[best];
    attempt.cost +=
        std::min(rows * kSeekCost, input.span * kRowReadCost * (1 + rows / kBatchRows)) +
        rows * (kProbeCost + input.Fanout(bound));
    rows = std::min(rows * filtered_fanout(input), kHuge);
    bound = BoundAfter(input, std::move(bound));
    taken[best] = true;
    attempt.order.push_back(best);
    first = inputs.size();
  }
  return attempt;
}

}  // namespace

double JoinInput::Fanout(const VariableSet& bound) const {
  // Values that meet in one statement are far from independent, so only the rarest counts in full.
  double most = 1;
  double share = 1;
  for (const auto& [variable, count] : distinct) {
    if (!bound.Has(variable)) continue;
    share /= std::clamp(std::min(most, count), 1.0, 100.0);
    most = std::max(most, count);
  }
  return rows * share / most;
}

std::vector<size_t> OrderJoins(std::span<const JoinInput> inputs, const VariableSet& bound,
                               double rows, std::span<const VariableSet> filters) {
  const bool few = inputs.size() <= kMaxTried && filters.size() <= kMaxTried;
  Attempt best = Greedy(inputs, bound, rows, few ? filters : filters.first(0), inputs.size());
  for (size_t first = 0; few && first < inputs.size(); ++first) {
    if (!IsReady(inputs[first], bound)) continue;
    Attempt attempt = Greedy(inputs, bound, rows, filters, first);
    if (attempt.cost < best.cost) best = std::move(attempt);
  }
  return best.order;
}

}  // namespace ingot::sparql
