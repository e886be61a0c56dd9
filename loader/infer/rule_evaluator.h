#pragma once

// Derives new facts from the matches of a rule's premises.

#include <vector>

#include "loader/infer/fact_sorter.h"
#include "loader/infer/planner.h"

namespace ingot::infer {

// Runs planned joins, and adds the conclusions of each match to a FactSorter. Not thread-safe.
class RuleEvaluator {
 public:
  // Requires: `rules`, `joiner` and `out` outlive this object.
  RuleEvaluator(const Rules& rules, const Facts& facts, Joiner& joiner, FactSorter& out);

  // Evaluates one shard of `planned`, and adds the time spent to `stats`. Recently derived facts
  // are not added again, so joins must be run in plan order for each fact to get its lowest tag.
  // A rule that exceeds NestedNodeLimit within this round is stopped, and `stats` records that.
  void Run(const PlannedJoin& planned, Shard shard, RuleStats& stats);

 private:
  void CreateNodes(const Rule& rule, const std::vector<Slot>& free,
                   const std::vector<Operand>& operands, const Matches& matches);
  void AddConclusions(const Atom& atom, uint64_t tag, const std::vector<Operand>& operands,
                      const Matches& matches);

  const Rules& rules_;
  Joiner& joiner_;
  FactSorter& out_;
  std::vector<std::array<uint64_t, 3>> recent_;  // A direct-mapped cache of derived facts.
  uint64_t node_limit_;
  std::vector<uint64_t> nested_nodes_;  // How many this object created, indexed by rule id.
};

}  // namespace ingot::infer
