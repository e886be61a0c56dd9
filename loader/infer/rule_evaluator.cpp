#include "loader/infer/rule_evaluator.h"

#include <algorithm>

#include "base/error.h"
#include "base/hash.h"
#include "base/stopwatch.h"
#include "loader/infer/new_nodes.h"

namespace ingot::infer {
namespace {

constexpr int kRecentBits = 12;
// With this many bits, a kNewNodeKey fact still fits in a 128-bit sort key.
constexpr int kFurtherHashBits = 47;

// Ends the join of a rule that exceeds NestedNodeLimit. RuleEvaluator::Run catches it.
struct NodeLimitError : Error {
  NodeLimitError() : Error("a rule created too many blank nodes") {}
};

}  // namespace

RuleEvaluator::RuleEvaluator(const Rules& rules, const Facts& facts, Joiner& joiner,
                             FactSorter& out)
    : rules_(rules),
      joiner_(joiner),
      out_(out),
      recent_(size_t{1} << kRecentBits),
      node_limit_(NestedNodeLimit(facts)),
      nested_nodes_(rules.names.size()) {}

void RuleEvaluator::Run(const PlannedJoin& planned, Shard shard, RuleStats& stats) {
  const Stopwatch stopwatch;
  const Rule& rule = *planned.rule;
  const std::vector<Operand> operands = planned.join.Operands();
  const std::vector<Slot> free = rule.FreeVariables();
  try {
    joiner_.Run(planned.join, shard, [&](const Matches& matches) {
      if (!free.empty()) CreateNodes(rule, free, operands, matches);
      for (const Atom& atom : rule.conclusions)
        AddConclusions(atom, TagOf(rule.rule_id), operands, matches);
    });
  } catch (const NodeLimitError&) {
    stats[rule.rule_id].nested_nodes = nested_nodes_[rule.rule_id];
  }
  stats[rule.rule_id].nanoseconds += static_cast<uint64_t>(stopwatch.seconds() * 1e9);
}

void RuleEvaluator::CreateNodes(const Rule& rule, const std::vector<Slot>& free,
                                const std::vector<Operand>& operands, const Matches& matches) {
  const uint64_t seed = Checksum(rules_.names[rule.rule_id], rule.rule_id);
  const std::vector<bool> in_premises = rule.InPremises();
  std::vector<Id> origin;
  for (size_t i = 0; i < matches.size; ++i) {
    origin.assign(1, 0);
    for (Slot slot = 0; slot < operands.size(); ++slot) {
      if (in_premises[slot]) origin.push_back(operands[slot].In(matches[i]));
    }
    const uint64_t nested = std::ranges::max(origin) >= kNewNode ? 1 : 0;
    if ((nested_nodes_[rule.rule_id] += nested * free.size()) > node_limit_) throw NodeLimitError();
    const std::string_view bytes(reinterpret_cast<const char*>(origin.data()),
                                 origin.size() * sizeof(Id));
    for (const Slot slot : free) {
      origin[0] = slot;
      const Id node = kNewNode | Checksum(bytes, seed) % (kNewNode - 1);
      const uint64_t further = Checksum(bytes, ~seed) >> (64 - kFurtherHashBits);
      matches[i][operands[slot].column] = node;
      out_.Add({kNewNodeKey, node, further << 1 | nested, TagOf(rule.rule_id)});
    }
  }
}

void RuleEvaluator::AddConclusions(const Atom& atom, uint64_t tag,
                                   const std::vector<Operand>& operands, const Matches& matches) {
  const Operand subject = operands[atom.slots[kSubject]];
  const Operand predicate = operands[atom.slots[kPredicate]];
  const Operand object = operands[atom.slots[kObject]];
  const uint64_t context = atom.context << kContextShift;
  for (size_t i = 0; i < matches.size; ++i) {
    const Id* const match = matches[i];
    const auto fails = [&](const Inequality& pair) {
      return operands[pair.first].In(match) == operands[pair.second].In(match);
    };
    if (!atom.constraints.empty() && std::ranges::any_of(atom.constraints, fails)) continue;
    const Row fact{context | predicate.In(match), subject.In(match), object.In(match), tag};
    const uint64_t hash =
        fact[0] * 0xc2b2ae3d27d4eb4f + fact[1] * 0x9e3779b97f4a7c15 + fact[2] * 0xd6e8feb86659fd93;
    std::array<uint64_t, 3>& recent = recent_[hash >> (64 - kRecentBits)];
    if (((recent[0] ^ fact[0]) | (recent[1] ^ fact[1]) | (recent[2] ^ fact[2])) == 0) continue;
    recent = {fact[0], fact[1], fact[2]};
    out_.Add(fact);
  }
}

}  // namespace ingot::infer
