#include "loader/infer/consistency.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stopwatch.h"
#include "base/table/string_table.h"
#include "format/rdf/utf8.h"
#include "loader/infer/new_nodes.h"
#include "loader/infer/shared_plan.h"

namespace ingot::infer {
namespace {

constexpr size_t kMaxShownChecks = 10;
constexpr size_t kMaxShownTermBytes = 300;

// For each check that fails, by its place among the checks, the ids of one match, by slot.
using Failures = std::map<uint64_t, std::vector<Id>>;

// Ends a join at its first failure.
struct Failed {
  std::vector<Id> ids;
};

// Finds which matches of a check's premises extend to its conclusions. Their last slot is spare.
Join JoinOfConclusions(const Rule& check, const Join& premises, std::vector<Inequality>& unequal) {
  Join join{.fixed = premises.fixed,
            .wanted = std::vector<bool>(premises.fixed.size()),
            .seeded = check.InPremises()};
  for (const Atom& atom : check.conclusions) {
    join.premises.push_back({&atom});
    unequal.insert(unequal.end(), atom.constraints.begin(), atom.constraints.end());
  }
  join.constraints = unequal;
  join.seeded.push_back(true);
  OrderPremises(join.premises, join.fixed, join.seeded);
  return join;
}

// Throws Failed.
void RunCheck(const Piece& piece, Share share, Joiner& joiner, Joiner& inner) {
  const Rule& check = *piece.rule;
  Join join = piece.join;
  join.equation.reset();
  join.fixed.push_back(0);
  join.wanted.assign(join.fixed.size(), true);
  if (!check.conclusions.empty()) join.matches_at_once = size_t{1} << 17;
  const std::vector<Operand> operands = join.Operands();
  const size_t number = operands.back().column;
  std::vector<Inequality> unequal;
  const Join required = JoinOfConclusions(check, join, unequal);
  joiner.Run(join, share, [&](const Matches& matches) {
    std::vector<bool> met(matches.size);
    if (!check.conclusions.empty()) {
      for (size_t i = 0; i < matches.size; ++i) matches[i][number] = i;
      inner.Run(required, matches, [&](const Matches& extended) {
        for (size_t i = 0; i < extended.size; ++i) met[extended[i][number]] = true;
      });
    }
    const auto unmet = static_cast<size_t>(std::find(met.begin(), met.end(), false) - met.begin());
    if (unmet == matches.size) return;
    Failed failed;
    for (const Operand& operand : operands) failed.ids.push_back(operand.In(matches[unmet]));
    throw Failed(std::move(failed));
  });
}

class FailureWriter {
 public:
  FailureWriter(FileSystem& files, const Rules& rules, const Table& dictionary)
      : rules_(rules), reader_(files, dictionary), terms_(reader_, 0) {}

  std::string Describe(const Rule& check, const std::vector<Id>& ids) {
    std::string text = fmt::format("\nThe check {} fails for:", rules_.names[check.source]);
    const auto add = [&](const std::vector<Atom>& atoms) {
      for (const Atom& atom : atoms) {
        text += "\n ";
        for (const Slot slot : atom.slots) text += " " + Spell(check, slot, ids[slot]);
        text += atom.context == 0 ? " ." : " (in a context of the rules)";
      }
    };
    add(check.premises);
    if (!check.conclusions.empty()) text += "\nas this is missing:";
    add(check.conclusions);
    return text;
  }

 private:
  std::string Spell(const Rule& check, Slot slot, Id id) {
    if (!check.IsVariable(slot)) return Printable(rules_.terms[check.slots[slot]]);
    if (id == 0) return fmt::format("?x{}", slot);
    if (id >= kNewNode) return NameOfNode(id);
    terms_.SeekOrdinal(id - 1);
    const std::string_view term = terms_.text();
    return Printable(term.substr(0, kMaxShownTermBytes)) +
           (term.size() > kMaxShownTermBytes ? "..." : "");
  }

  const Rules& rules_;
  TableReader reader_;
  StringCursor terms_;
};

}  // namespace

std::string FindInconsistencies(Workspace& workspace, const Rules& rules, Facts& facts,
                                const Table& dictionary) {
  Job& job = workspace.job();
  facts.first_new = 0;
  uint64_t weight = 0;
  for (const Level& level : facts.levels) weight += level.pso.items();
  SharedPlan plan(workspace, "infer/check", rules.checks, facts, weight);
  using Checked = std::pair<Failures, Tally>;
  const auto check = [&](size_t index, Task&) {
    Store store(job.files(), facts, plan.task_bytes() / 8);
    Joiner joiner(store, job.progress(), plan.task_bytes() / 3);
    Joiner inner(store, job.progress(), plan.task_bytes() / 3);
    Failures failures;
    Tally tally;
    plan.ForEachShare(index, [&](const Piece& piece, Share share) {
      const auto number = static_cast<uint64_t>(piece.rule - rules.checks.data());
      const Stopwatch stopwatch;
      try {
        if (!failures.contains(number)) RunCheck(piece, share, joiner, inner);
      } catch (Failed& failed) {
        failures[number] = std::move(failed.ids);
      }
      tally[piece.rule->source].nanoseconds += static_cast<uint64_t>(stopwatch.seconds() * 1e9);
    });
    return Checked{std::move(failures), std::move(tally)};
  };
  Failures all;
  for (auto& [some, tally] : workspace.stages().Run<Checked>(plan.stage(), check)) {
    all.merge(some);
    facts.tally.AddRounds(tally);
  }
  if (all.empty()) return "";

  FailureWriter writer(job.files(), rules, dictionary);
  std::string text = "the statements are inconsistent.";
  size_t shown = 0;
  for (const auto& [number, ids] : all) {
    if (shown++ == kMaxShownChecks) {
      text += fmt::format("\nThere are {} more checks that fail.", all.size() - kMaxShownChecks);
      break;
    }
    text += writer.Describe(rules.checks[number], ids);
  }
  return text + "\nSome of these may be inferred. To see how, load without checking consistency.";
}

}  // namespace ingot::infer
