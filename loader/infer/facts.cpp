#include "loader/infer/facts.h"

#include <algorithm>

namespace ingot::infer {

void RuleStats::Count(RowSpan facts) {
  for (size_t i = 0; i < facts.size; ++i) {
    const Row fact = facts[i];
    Counters& rule = (*this)[fact[3] >> kStatusBits];
    if (fact[0] < kAliasKey) {
      ++rule.facts;
    } else if (fact[0] == kNewNodeKey && (fact[2] & 1) != 0) {
      ++rule.nested_nodes;
      rule.nested_rounds = 1;
    }
  }
}

void RuleStats::AddSameRound(const RuleStats& other) {
  Add(other);
  for (Counters& rule : counters) rule.nested_rounds = std::min<uint64_t>(rule.nested_rounds, 1);
}

void RuleStats::Add(const RuleStats& other) {
  rounds += other.rounds;
  for (size_t i = 0; i < other.counters.size(); ++i) {
    Counters& rule = (*this)[i];
    rule.facts += other.counters[i].facts;
    rule.nested_nodes += other.counters[i].nested_nodes;
    rule.nested_rounds += other.counters[i].nested_rounds;
    rule.nanoseconds += other.counters[i].nanoseconds;
  }
}

}  // namespace ingot::infer
