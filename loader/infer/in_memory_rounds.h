#pragma once

// Runs consecutive small rounds in a single task, in memory, to avoid the cost of a stage for each.

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

struct InMemoryResult {
  std::vector<FactSet> sets;  // To be appended to Facts::sets.
  uint64_t first_new = 0;     // The new value of Facts::first_new.
  RuleStats stats;
  // Runs of kAliasKey facts. If there are any, the caller must call ReplaceAliases next.
  std::vector<Table> aliases;
  // If nonzero, and there are no aliases, the next round must run in parallel and has this cost.
  uint64_t parallel_cost = 0;

  static auto Fields(auto& self) {
    return std::tie(self.sets, self.first_new, self.stats, self.aliases, self.parallel_cost);
  }
};

// Runs rounds until no fact is new, a round is too large, memory is full or a checkpoint is due. If
// `facts.same_as` is set, each round first merges the classes that new owl:sameAs facts connect.
// A round finds the same facts whether it runs in memory or in parallel.
InMemoryResult RunInMemoryRounds(const Workspace& workspace, const Rules& rules, const Facts& facts,
                                 Task& task);

}  // namespace ingot::infer
