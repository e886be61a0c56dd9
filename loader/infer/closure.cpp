#include "loader/infer/closure.h"

#include <fmt/core.h>

#include <algorithm>

#include "loader/infer/deriver.h"
#include "loader/infer/new_nodes.h"
#include "loader/infer/shared_plan.h"
#include "loader/infer/small_rounds.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

void RunLargeRound(Workspace& workspace, const std::string& name, const Rules& rules,
                   uint64_t weight, Facts& facts) {
  Job& job = workspace.job();
  SharedPlan plan(workspace, name + "/derive", rules.rules, facts, weight);
  using Derived = std::pair<std::vector<Table>, Tally>;
  const auto derive = [&](size_t index, Task& task) {
    // Sweeps read each block once, so little is worth keeping.
    Store store(job.files(), facts, std::min(plan.task_bytes() / 8, 8 * kMiB));
    Joiner joiner(store, job.progress(), plan.task_bytes() / 4);
    FactSorter sorter(task.new_file(), plan.task_bytes() / 2);
    Deriver deriver(rules, facts, joiner, sorter);
    Tally tally;
    plan.ForEachShare(index,
                      [&](const Piece& piece, Share share) { deriver.Run(piece, share, tally); });
    return Derived{std::move(sorter).Finish(), std::move(tally)};
  };
  std::vector<Table> runs;
  for (auto& [some, tally] : workspace.stages().Run<Derived>(plan.stage(), derive)) {
    std::ranges::move(some, std::back_inserter(runs));
    facts.tally.AddRounds(tally);
  }
  if (FindEndlessRule(facts)) return;
  ++facts.tally.rounds;
  facts.first_new = facts.levels.size();
  AddLevel(workspace, name + "/new", std::move(runs), facts);
}

// Runs of facts with kAliasKey, in memory once a task needs them. Thread-safe.
class SharedAliases {
 public:
  SharedAliases(Job& job, const std::vector<Table>& runs) : job_(job), runs_(runs) {
    for (const Table& run : runs) size_ += run.items();
  }

  uint64_t size() const { return size_; }
  uint64_t bytes() const { return size_ * Aliases::kBytesPerAlias; }

  // Gives the memory back.
  void Forget() { aliases_ = {}; }

  const Aliases& Get() {
    const std::lock_guard lock(mutex_);
    if (aliases_.size() == size_) return aliases_;
    job_.RequireMemory(bytes() + 8 * kMiB, "Resuming this work");
    for (const Table& run : runs_) {
      ForEachRow(job_, run, [&](const Row& fact) { aliases_.Add(fact[1], fact[2]); });
    }
    return aliases_;
  }

 private:
  Job& job_;
  const std::vector<Table>& runs_;
  uint64_t size_ = 0;
  std::mutex mutex_;
  Aliases aliases_;
};

Row WithRepresentatives(const Aliases& aliases, Order order, Row fact) {
  if (fact[0] == kAliasKey) {
    uint64_t& representative = fact[order == kPso ? 2 : 1];
    representative = aliases.Representative(representative);
  } else if (fact[0] != kNewNodeKey) {
    fact[0] = (fact[0] & ~kIdMask) | aliases.Representative(fact[0] & kIdMask);
    fact[1] = aliases.Representative(fact[1]);
    fact[2] = aliases.Representative(fact[2]);
  }
  return fact;
}

// Takes out the facts that have an alias, and adds them anew with its representative.
void ReplaceAliases(Workspace& workspace, const std::string& name, const std::vector<Table>& runs,
                    Facts& facts) {
  SharedAliases shared(workspace.job(), runs);
  const auto constants = workspace.stages().Memoize<std::vector<Id>>(name + "/constants", [&] {
    std::vector<Id> ids = facts.constants;
    for (Id& id : ids) id = shared.Get().Representative(id);
    return ids;
  });
  // A rule with another constant is another rule, to which all facts are new.
  if (std::exchange(facts.constants, constants) != constants) facts.first_new = 0;

  Sifted sifted = SiftLevels(workspace, name, facts.levels, shared.bytes(), [&]() -> Sieve {
    return [&aliases = shared.Get()](Order order, RowSpan rows, Rows& kept, FactSorter& others) {
      for (size_t i = 0; i < rows.size; ++i) {
        const Row fact = WithRepresentatives(aliases, order, rows[i]);
        if (SameFact(fact, rows[i])) {
          kept.Add(fact);
        } else if (order == kPso) {
          others.Add({fact[0], fact[1], fact[2], TagOf(Rules::kEquality)});
        }
      }
    };
  });
  ReleaseLevels(workspace, std::span(facts.levels).subspan(facts.aliases == 0 ? 1 : 0));
  facts.levels = std::move(sifted.levels);
  facts.aliases += shared.size();
  shared.Forget();
  sifted.others.insert(sifted.others.end(), runs.begin(), runs.end());
  AddLevel(workspace, name + "/new", std::move(sifted.others), facts);
}

}  // namespace

void Close(Workspace& workspace, const Rules& rules, Facts& facts) {
  for (uint64_t step = 0; facts.first_new < facts.levels.size() && !FindEndlessRule(facts);
       ++step) {
    const std::string name = fmt::format("infer/{}", step);
    const Stage stage{name, kInferPhase, fmt::format("round {}", facts.tally.rounds + 1), 1};
    SmallRounds small = workspace.stages().Run<SmallRounds>(stage, [&](size_t, Task& task) {
      return RunSmallRounds(workspace, rules, facts, task);
    })[0];
    std::ranges::move(small.levels, std::back_inserter(facts.levels));
    facts.first_new = small.first_new;
    facts.tally.AddRounds(small.tally);
    if (!small.aliases.empty()) {
      ReplaceAliases(workspace, name + "/aliases", small.aliases, facts);
    } else if (small.large_weight > 0) {
      RunLargeRound(workspace, name, rules, small.large_weight, facts);
    }
    if (facts.first_new < facts.levels.size()) MergeOldLevels(workspace, name + "/old", facts);
  }
}

}  // namespace ingot::infer
