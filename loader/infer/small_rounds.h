#pragma once

// Rounds that are too small to be worth files, run one after another in one task.

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

struct SmallRounds {
  std::vector<Level> levels;  // To be added.
  uint64_t first_new = 0;     // Among all levels.
  Tally tally;
  // Runs of facts with kAliasKey. If there are any, ReplaceAliases must come next.
  std::vector<Table> aliases;
  // Otherwise, unless this is zero, the next round is a large one of this weight.
  uint64_t large_weight = 0;

  static auto Fields(auto& self) {
    return std::tie(self.levels, self.first_new, self.tally, self.aliases, self.large_weight);
  }
};

// Goes on until nothing is new, a round is large, memory is full or a recovery point is due. With
// `same_as`, each round starts by joining the classes of new owl:sameAs facts. Rounds find the same
// facts however they are run.
SmallRounds RunSmallRounds(const Workspace& workspace, const Rules& rules, const Facts& facts,
                           Task& task);

}  // namespace ingot::infer
