#include "loader/infer/consistency.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/stopwatch.h"
#include "base/table/string_table.h"
#include "format/rdf/utf8.h"
#include "loader/infer/new_nodes.h"
#include "loader/infer/parallel_plan.h"

namespace ingot::infer {
namespace {

constexpr size_t kMaxShownChecks = 10;
constexpr size_t kMaxShownTermBytes = 300;

// Maps the index of each failed check to the ids of one violating match, indexed by slot.
using Violations = std::map<uint64_t, std::vector<Id>>;

// Ends a join at its first violation. FindInconsistencies catches it.
struct ViolationError : Error {
  explicit ViolationError(std::vector<Id> match)
      : Error("a consistency check failed"), ids(std::move(match)) {}

  std::vector<Id> ids;
};

// Returns the join that extends matches of a check's premises to its conclusions. The last slot of
// those matches is not part of the rule: it carries the number of the match through the join.
Join JoinOfConclusions(const Rule& check, const Join& premises,
                       std::vector<Inequality>& inequalities) {
  Join join{.fixed = premises.fixed,
            .projected = std::vector<bool>(premises.fixed.size()),
            .seeded = check.InPremises()};
  for (const Atom& atom : check.conclusions) {
    join.premises.push_back({&atom});
    inequalities.insert(inequalities.end(), atom.constraints.begin(), atom.constraints.end());
  }
  join.constraints = inequalities;
  join.seeded.push_back(true);
  OrderPremises(join.premises, join.fixed, join.seeded);
  return join;
}

// Throws ViolationError if the check fails.
void RunCheck(const PlannedJoin& planned, Shard shard, Joiner& joiner, Joiner& inner) {
  const Rule& check = *planned.rule;
  Join join = planned.join;
  join.equation.reset();
  join.fixed.push_back(0);
  join.projected.assign(join.fixed.size(), true);
  if (!check.conclusions.empty()) join.max_batch_size = size_t{1} << 17;
  const std::vector<Operand> operands = join.Operands();
  const size_t number = operands.back().column;
  std::vector<Inequality> inequalities;
  const Join required = JoinOfConclusions(check, join, inequalities);
  joiner.Run(join, shard, [&](const Matches& matches) {
    std::vector<bool> satisfied(matches.size);
    if (!check.conclusions.empty()) {
      for (size_t i = 0; i < matches.size; ++i) matches[i][number] = i;
      inner.Run(required, matches, [&](const Matches& extended) {
        for (size_t i = 0; i < extended.size; ++i) satisfied[extended[i][number]] = true;
      });
    }
    const auto violating = static_cast<size_t>(
        std::find(satisfied.begin(), satisfied.end(), false) - satisfied.begin());
    if (violating == matches.size) return;
    std::vector<Id> ids;
    ids.reserve(operands.size());
    for (const Operand& operand : operands) ids.push_back(operand.In(matches[violating]));
    throw ViolationError(std::move(ids));
  });
}

// Lists the statements of one violation of `check`. `terms` is a cursor on the dictionary.
std::string DescribeViolation(const Rules& rules, const Rule& check, const std::vector<Id>& ids,
                              StringCursor& terms) {
  const auto serialize = [&](Slot slot) -> std::string {
    if (!check.IsVariable(slot)) return Printable(rules.terms[check.slots[slot]]);
    if (ids[slot] == 0) return fmt::format("?x{}", slot);
    if (ids[slot] >= kNewNode) return LabelOfNode(ids[slot]);
    terms.SeekOrdinal(ids[slot] - 1);
    const std::string_view term = terms.text();
    return Printable(term.substr(0, kMaxShownTermBytes)) +
           (term.size() > kMaxShownTermBytes ? "..." : "");
  };
  std::string text = fmt::format("\nThe check {} fails for:", rules.names[check.rule_id]);
  const auto add = [&](const std::vector<Atom>& atoms) {
    for (const Atom& atom : atoms) {
      text += "\n ";
      for (const Slot slot : atom.slots) text += " " + serialize(slot);
      text += atom.context == 0 ? " ." : " (in a context of the rules)";
    }
  };
  add(check.premises);
  if (!check.conclusions.empty()) text += "\nbecause this is missing:";
  add(check.conclusions);
  return text;
}

}  // namespace

std::string FindInconsistencies(Workspace& workspace, const Rules& rules, Facts& facts,
                                const Table& dictionary) {
  Job& job = workspace.job();
  facts.first_new = 0;
  uint64_t cost = 0;
  for (const FactSet& set : facts.sets) cost += set.pso.items();
  ParallelPlan plan(workspace, "infer/check", rules.checks, facts, cost);
  using TaskResult = std::pair<Violations, RuleStats>;
  const auto check = [&](size_t index, Task&) {
    FactStore store(job.files(), facts, plan.task_bytes() / 8);
    Joiner joiner(store, job.progress(), plan.task_bytes() / 3);
    Joiner inner(store, job.progress(), plan.task_bytes() / 3);
    Violations violations;
    RuleStats stats;
    plan.ForEachShard(index, [&](const PlannedJoin& planned, Shard shard) {
      const auto number = static_cast<uint64_t>(planned.rule - rules.checks.data());
      const Stopwatch stopwatch;
      try {
        if (!violations.contains(number)) RunCheck(planned, shard, joiner, inner);
      } catch (ViolationError& violation) {
        violations[number] = std::move(violation.ids);
      }
      stats[planned.rule->rule_id].nanoseconds += static_cast<uint64_t>(stopwatch.seconds() * 1e9);
    });
    return TaskResult{std::move(violations), std::move(stats)};
  };
  Violations all;
  for (auto& [task_violations, stats] : workspace.stages().Run<TaskResult>(plan.stage(), check)) {
    all.merge(task_violations);
    facts.stats.Add(stats);
  }
  if (all.empty()) return "";

  const TableReader reader(job.files(), dictionary);
  StringCursor terms(reader, 0);
  std::string text = "the statements are inconsistent.";
  size_t shown = 0;
  for (const auto& [number, ids] : all) {
    if (shown++ == kMaxShownChecks) {
      text += fmt::format("\n{} more checks fail.", all.size() - kMaxShownChecks);
      break;
    }
    text += DescribeViolation(rules, rules.checks[number], ids, terms);
  }
  return text +
         "\nSome of these statements may be inferred. To inspect them, load without checking "
         "consistency.";
}

}  // namespace ingot::infer
