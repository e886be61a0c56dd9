#include "loader/infer/closure.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/mutex.h"
#include "loader/infer/in_memory_rounds.h"
#include "loader/infer/new_nodes.h"
#include "loader/infer/parallel_plan.h"
#include "loader/infer/rule_evaluator.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

// Runs one round as a stage of parallel tasks, and adds the new facts as a FactSet.
void RunParallelRound(Workspace& workspace, const std::string& name, const Rules& rules,
                      uint64_t cost, Facts& facts) {
  Job& job = workspace.job();
  ParallelPlan plan(workspace, name + "/derive", rules.rules, facts, cost);
  using TaskResult = std::pair<std::vector<Table>, RuleStats>;
  const auto derive = [&](size_t index, Task& task) {
    // A merge join reads each block once, so a large cache would not help.
    FactStore store(job.files(), facts, std::min(plan.task_bytes() / 8, 8 * kMiB));
    Joiner joiner(store, job.progress(), plan.task_bytes() / 4);
    FactSorter sorter(task.new_file(), plan.task_bytes() / 2);
    RuleEvaluator evaluator(rules, facts, joiner, sorter);
    RuleStats stats;
    plan.ForEachShard(index, [&](const PlannedJoin& planned, Shard shard) {
      evaluator.Run(planned, shard, stats);
    });
    return TaskResult{std::move(sorter).Finish(), std::move(stats)};
  };
  std::vector<Table> runs;
  for (auto& [task_runs, stats] : workspace.stages().Run<TaskResult>(plan.stage(), derive)) {
    std::ranges::move(task_runs, std::back_inserter(runs));
    facts.stats.Add(stats);
  }
  if (FindNonterminatingRule(facts)) return;
  ++facts.stats.rounds;
  facts.first_new = facts.sets.size();
  AddFactSet(workspace, name + "/new", std::move(runs), facts);
}

// Loads runs of kAliasKey facts into memory when the first task needs them. Thread-safe.
class LazyAliases {
 public:
  LazyAliases(Job& job, const std::vector<Table>& runs) : job_(job), runs_(runs) {
    for (const Table& run : runs) size_ += run.items();
  }

  uint64_t size() const { return size_; }
  uint64_t bytes() const { return size_ * Aliases::kBytesPerAlias; }

  // Frees the memory. Requires: no result of Get is still in use.
  void Clear() {
    const MutexLock lock(mutex_);
    aliases_ = {};
  }

  const Aliases& Get() {
    const MutexLock lock(mutex_);
    if (aliases_.size() == size_) return aliases_;
    job_.RequireMemory(bytes() + 8 * kMiB, "Resuming this work");
    for (const Table& run : runs_) {
      ForEachRow(job_, run, [&](const Row& fact) {
        mutex_.AssumeHeld();
        aliases_.Add(fact[1], fact[2]);
      });
    }
    return aliases_;
  }

 private:
  Job& job_;
  const std::vector<Table>& runs_;
  uint64_t size_ = 0;
  Mutex mutex_;
  Aliases aliases_ GUARDED_BY(mutex_);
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

// Removes the facts that contain an alias, and adds them again with its representative.
void ReplaceAliases(Workspace& workspace, const std::string& name, const std::vector<Table>& runs,
                    Facts& facts) {
  LazyAliases lazy_aliases(workspace.job(), runs);
  const auto constants = workspace.stages().Memoize<std::vector<Id>>(name + "/constants", [&] {
    std::vector<Id> ids = facts.constants;
    for (Id& id : ids) id = lazy_aliases.Get().Representative(id);
    return ids;
  });
  // If a constant of the rules changes, the rules must be applied to all facts again.
  if (std::exchange(facts.constants, constants) != constants) facts.first_new = 0;

  FilterResult filtered =
      FilterFactSets(workspace, name, facts.sets, lazy_aliases.bytes(), [&]() -> FactFilter {
        return [&aliases = lazy_aliases.Get()](Order order, RowSpan rows, Rows& kept,
                                               FactSorter& added) {
          for (size_t i = 0; i < rows.size; ++i) {
            const Row fact = WithRepresentatives(aliases, order, rows[i]);
            if (SameFact(fact, rows[i])) {
              kept.Add(fact);
            } else if (order == kPso) {
              added.Add({fact[0], fact[1], fact[2], TagOf(Rules::kEquality)});
            }
          }
        };
      });
  ReleaseFactSets(workspace, std::span(facts.sets).subspan(facts.aliases == 0 ? 1 : 0));
  facts.sets = std::move(filtered.sets);
  facts.aliases += lazy_aliases.size();
  lazy_aliases.Clear();
  filtered.added.insert(filtered.added.end(), runs.begin(), runs.end());
  AddFactSet(workspace, name + "/new", std::move(filtered.added), facts);
}

}  // namespace

void ComputeClosure(Workspace& workspace, const Rules& rules, Facts& facts) {
  for (uint64_t step = 0; facts.first_new < facts.sets.size() && !FindNonterminatingRule(facts);
       ++step) {
    const std::string name = fmt::format("infer/{}", step);
    const Stage stage{name, kInferPhase, fmt::format("round {}", facts.stats.rounds + 1), 1};
    InMemoryResult in_memory = workspace.stages().Run<InMemoryResult>(
        stage,
        [&](size_t, Task& task) { return RunInMemoryRounds(workspace, rules, facts, task); })[0];
    std::ranges::move(in_memory.sets, std::back_inserter(facts.sets));
    facts.first_new = in_memory.first_new;
    facts.stats.Add(in_memory.stats);
    if (!in_memory.aliases.empty()) {
      ReplaceAliases(workspace, name + "/aliases", in_memory.aliases, facts);
    } else if (in_memory.parallel_cost > 0) {
      RunParallelRound(workspace, name, rules, in_memory.parallel_cost, facts);
    }
    if (facts.first_new < facts.sets.size()) MergeOldFactSets(workspace, name + "/old", facts);
  }
}

}  // namespace ingot::infer
