#pragma once

// The query planner of inference, which turns the rules into the joins of one round.

#include <span>
#include <vector>

#include "loader/infer/joiner.h"

namespace ingot::infer {

// A join that evaluates a rule, possibly with some variables fixed. One premise reads new facts.
struct PlannedJoin {
  const Rule* rule = nullptr;
  Join join;
  uint64_t rows = 0;  // An upper bound on the rows that the first premise matches.
  uint64_t cost = 0;  // The estimated number of rows that the join reads.
};

// Plans semi-naive evaluation: together, the joins find every match that uses a new fact, in the
// order of the rules. If a few schema facts determine which properties and classes a rule applies
// to, the rule is specialized into one join for each, which reads only the relevant key ranges.
// The plan depends only on the facts, never on threads or memory. Not thread-safe.
class Planner {
 public:
  // The memory that is reserved for one plan.
  static constexpr uint64_t kMemoryBytes = 4 * kMiB;

  // Requires: all arguments outlive this object, and `rules` also outlives the plans.
  Planner(std::span<const Rule> rules, const Facts& facts, FactStore& store, Joiner& joiner);

  std::vector<PlannedJoin> Plan();

 private:
  struct CountedPremise {
    Premise premise;
    uint64_t rows = 0;
  };
  // The properties of a rule that are the same in every round. The vectors are indexed by slot.
  struct RuleInfo {
    std::vector<Id> fixed;
    std::vector<bool> projected;
    std::vector<bool> is_schema_term;  // Whether the slot is used as a property or a class.
    std::optional<Join::Equation> equation;
  };

  uint64_t Count(const Premise& premise, std::span<const Id> fixed);
  bool IsSchema(const Atom& atom, std::span<const Id> fixed) const;
  void Specialize(std::vector<Id> fixed, std::vector<CountedPremise> premises);
  // Specializes the rule once for each fact that `premises[chosen]` matches.
  void Enumerate(const std::vector<Id>& fixed, std::vector<CountedPremise> premises, size_t chosen);
  void AddJoin(std::vector<Id> fixed, std::vector<CountedPremise> premises, size_t first);

  std::span<const Rule> rules_;
  FactStore& store_;
  Joiner& joiner_;
  std::vector<RuleInfo> rule_infos_;

  const Rule* rule_ = nullptr;
  const RuleInfo* info_ = nullptr;
  uint64_t enumeration_budget_ = 0;  // How many more facts may be enumerated in this round.
  std::vector<PlannedJoin> joins_;
};

// Chooses a join order for `premises` greedily, given the slots that are already `known`.
void OrderPremises(std::span<Premise> premises, std::span<const Id> fixed, std::vector<bool> known);

}  // namespace ingot::infer
