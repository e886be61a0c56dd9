#include "tools/analysis/summary/check.h"

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/draw/text.h"
#include "tools/analysis/scan/sorted.h"
#include "tools/analysis/summary/walker.h"

namespace ingot::analysis {
namespace {

// Narrows the values that each slot may have until nothing changes. That decides a pattern without
// cycles; for the others, the values are then tried one by one.
class Checker {
 public:
  Checker(const Summary& partition, const QueryPattern& pattern, Budget& budget, Progress& progress)
      : summary_(partition),
        pattern_(pattern),
        budget_(budget),
        walker_(partition, budget, progress) {}

  CheckReport Run(uint64_t limit, const SpellTerm& spell) {
    CheckReport report;
    Domains domains = NewDomains({});
    for (const Slot& slot : pattern_.slots) domains.sets.push_back(walker_.CandidatesFor(slot));
    try {
      ListDecisive(pattern_.where);
      SortDistinct(decisive_);
      const bool matches = Narrow(pattern_.where, domains) && Search(domains, 0);
      if (!matches) {
        report.verdict =
            pattern_.needs_match ? CheckReport::kEmpty : CheckReport::kOnlyPatternEmpty;
      }
      Unfold(pattern_.where, matches ? &domains : nullptr, limit, spell, report.paths);
    } catch (const TooHard&) {
      report.verdict = CheckReport::kTooHard;
    }
    return report;
  }

 private:
  struct Domains {
    Loan loan;
    std::vector<ValueSet> sets;  // For each slot.
  };

  Domains NewDomains(const std::vector<ValueSet>& sets) {
    const uint64_t bytes = pattern_.slots.size() * (walker_.values() / 8 + 80);
    if (!sets.empty()) walker_.Spend(bytes / 4);
    return {Loan(budget_, bytes), sets};
  }

  void ListDecisive(const Conjunction& pattern) {
    for (const Atom& atom : pattern.atoms) decisive_.insert(decisive_.end(), {atom.from, atom.to});
    for (const std::vector<Conjunction>& branches : pattern.choices) {
      if (AlwaysMatches(branches)) continue;
      for (const Conjunction& branch : branches) ListDecisive(branch);
    }
  }

  static bool AlwaysMatches(const std::vector<Conjunction>& branches) {
    return std::ranges::any_of(branches, [](const Conjunction& branch) {
      return branch.atoms.empty() && branch.choices.empty();
    });
  }

  // False if nothing matches.
  bool Narrow(const Conjunction& pattern, Domains& domains) {
    for (bool backwards = false;; backwards = !backwards) {
      const Domains before = NewDomains(domains.sets);
      // In turns from both ends, so that a chain settles in a few rounds.
      for (size_t i = 0; i < pattern.atoms.size(); ++i) {
        const Atom& atom = pattern.atoms[backwards ? pattern.atoms.size() - 1 - i : i];
        ValueSet& from = domains.sets[atom.from];
        walker_.Narrow(from, atom.path, domains.sets[atom.to]);
        if (std::find(from.begin(), from.end(), true) == from.end()) return false;
      }
      for (const std::vector<Conjunction>& branches : pattern.choices) {
        if (!AlwaysMatches(branches) && !NarrowChoice(branches, domains)) return false;
      }
      walker_.Spend(domains.sets.size() * walker_.values());
      if (domains.sets == before.sets) return true;
    }
  }

  bool NarrowChoice(const std::vector<Conjunction>& branches, Domains& domains) {
    Domains any = NewDomains({});
    bool matches = false;
    for (const Conjunction& branch : branches) {
      Domains narrowed = NewDomains(domains.sets);
      if (!Narrow(branch, narrowed)) continue;
      if (!std::exchange(matches, true)) any.sets = narrowed.sets;
      for (size_t slot = 0; slot < any.sets.size(); ++slot) {
        for (size_t value = 0; value < walker_.values(); ++value) {
          if (narrowed.sets[slot][value]) any.sets[slot][value] = true;
        }
      }
    }
    if (matches) domains.sets = std::move(any.sets);
    return matches;
  }

  // Requires: `domains` are narrowed, and the decisive slots before `next` have one value each.
  bool Search(const Domains& domains, size_t next) {
    const auto settled = [&](uint32_t slot) {
      return std::count(domains.sets[slot].begin(), domains.sets[slot].end(), true) == 1;
    };
    while (next < decisive_.size() && settled(decisive_[next])) ++next;
    if (next == decisive_.size()) return true;
    const uint32_t slot = decisive_[next];
    for (size_t value = 0; value < walker_.values(); ++value) {
      if (!domains.sets[slot][value]) continue;
      Domains trial = NewDomains(domains.sets);
      trial.sets[slot].assign(walker_.values(), false);
      trial.sets[slot][value] = true;
      if (Narrow(pattern_.where, trial) && Search(trial, next + 1)) return true;
    }
    return false;
  }

  // `domains` is null where nothing matches.
  void Unfold(const Conjunction& pattern, const Domains* domains, uint64_t limit,
              const SpellTerm& spell, std::vector<PathReport>& reports) {
    for (const Atom& atom : pattern.atoms) {
      if (!atom.is_path) continue;
      const Unfolding unfolding =
          domains == nullptr
              ? Unfolding()
              : walker_.Unfold(domains->sets[atom.from], atom.path, domains->sets[atom.to], limit);
      reports.push_back({Spell(pattern_, atom, spell), {}, unfolding.complete});
      for (const std::vector<Step>& sequence : unfolding.sequences) {
        std::vector<std::string> steps;
        steps.reserve(sequence.size());
        for (const Step step : sequence) {
          steps.push_back((step.inverse ? "^" : "") + spell(summary_.terms[step.predicate]));
          // Here, and in the report while it grows.
          budget_.Take(4 * steps.back().size());
        }
        reports.back().sequences.push_back(Joined(steps, "/"));
      }
    }
    for (const std::vector<Conjunction>& branches : pattern.choices) {
      for (const Conjunction& branch : branches) {
        Domains narrowed = NewDomains({});
        if (domains != nullptr) narrowed.sets = domains->sets;
        const bool matches = domains != nullptr && Narrow(branch, narrowed);
        Unfold(branch, matches ? &narrowed : nullptr, limit, spell, reports);
      }
    }
  }

  const Summary& summary_;
  const QueryPattern& pattern_;
  Budget& budget_;
  Walker walker_;
  std::vector<uint32_t> decisive_;  // The slots that are not only in optional parts.
};

// What a proof says nothing beyond. Empty if it is about the whole image.
std::string ScopeOfProof(const Summary& summary) {
  std::string scope;
  if (summary.graph) {
    scope = *summary.graph == "default" ? " in the default graph"
                                        : " in the graph " + Printable(*summary.graph);
  }
  if (summary.omits_inferred) scope += " without the inferred statements (ingot query --explicit)";
  return scope;
}

}  // namespace

CheckReport CheckQuery(const Summary& partition, const QueryPattern& pattern, uint64_t limit,
                       const SpellTerm& spell, Budget& budget, Progress& progress) {
  if (partition.schema_is_lost) return {CheckReport::kSchemaIsLost};
  progress.BeginPhase("check");
  CheckReport report = Checker(partition, pattern, budget, progress).Run(limit, spell);
  progress.EndPhase();
  return report;
}

std::string DescribeVerdict(CheckReport::Verdict verdict, const Summary& summary) {
  const std::string name =
      fmt::format("the {}{} summary", summary.saturated ? "saturated " : "", Spell(summary.kind));
  switch (verdict) {
    case CheckReport::kEmpty:
      return fmt::format("Empty: {} proves that the query has no answers{}.", name,
                         ScopeOfProof(summary));
    case CheckReport::kOnlyPatternEmpty:
      return fmt::format(
          "No match: {} proves that nothing matches{}, but the query gives a result "
          "even then.",
          name, ScopeOfProof(summary));
    case CheckReport::kMatches:
      return fmt::format("May have answers: the query matches {}.", name);
    case CheckReport::kTooHard:
      return fmt::format("May have answers: the query is too large to try on {} in full.", name);
    case CheckReport::kSchemaIsLost:
      break;
  }
  return "May have answers: a property of the data is a subproperty of rdf:type or of a property "
         "of RDFS, so a saturated summary proves nothing.";
}

std::string DescribePaths(const std::vector<PathReport>& paths) {
  std::string text;
  for (const PathReport& path : paths) {
    text += fmt::format("\n{} unfolds to{}\n", Printable(path.path),
                        path.sequences.empty() ? " nothing." : ":");
    for (const std::string& sequence : path.sequences) {
      text += fmt::format("  {}\n", sequence.empty() ? "(no step)" : Printable(sequence));
    }
    if (!path.complete) text += "  and more\n";
  }
  return text;
}

}  // namespace ingot::analysis
