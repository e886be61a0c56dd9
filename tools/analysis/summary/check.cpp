#include "tools/analysis/summary/check.h"

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/output/text_writer.h"
#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/summary/path_evaluator.h"

namespace ingot::analysis {
namespace {

// Solves the pattern as a constraint satisfaction problem. Propagation narrows each slot's domain
// to a fixed point, which decides an acyclic pattern. Backtracking search decides the others.
class Checker {
 public:
  Checker(const Summary& quotient, const QueryPattern& pattern, MemoryAccount& memory,
          Progress& progress)
      : summary_(quotient),
        pattern_(pattern),
        memory_(memory),
        evaluator_(quotient, memory, progress) {}

  CheckReport Run(uint64_t limit, const TermSerializer& serialize) {
    CheckReport report;
    Domains domains = NewDomains({});
    for (const Slot& slot : pattern_.slots) domains.sets.push_back(evaluator_.CandidatesFor(slot));
    try {
      CollectRequiredSlots(pattern_.where);
      SortDistinct(required_slots_);
      const bool matches = Narrow(pattern_.where, domains) && Search(domains, 0);
      if (!matches) {
        report.verdict =
            pattern_.needs_match ? CheckReport::kEmpty : CheckReport::kOnlyPatternEmpty;
      }
      Unfold(pattern_.where, matches ? &domains : nullptr, limit, serialize, report.paths);
    } catch (const WorkLimitError&) {
      report.verdict = CheckReport::kWorkLimitExceeded;
    }
    return report;
  }

 private:
  struct Domains {
    MemoryReservation reservation;
    std::vector<ValueSet> sets;  // The candidate values of each slot.
  };

  Domains NewDomains(const std::vector<ValueSet>& sets) {
    const uint64_t bytes = pattern_.slots.size() * (evaluator_.values() / 8 + 80);
    if (!sets.empty()) evaluator_.Charge(bytes / 4);
    return {MemoryReservation(&memory_, bytes), sets};
  }

  void CollectRequiredSlots(const Conjunction& pattern) {
    for (const Atom& atom : pattern.atoms)
      required_slots_.insert(required_slots_.end(), {atom.from, atom.to});
    for (const std::vector<Conjunction>& branches : pattern.disjunctions) {
      if (AlwaysMatches(branches)) continue;
      for (const Conjunction& branch : branches) CollectRequiredSlots(branch);
    }
  }

  static bool AlwaysMatches(const std::vector<Conjunction>& branches) {
    return std::ranges::any_of(branches, [](const Conjunction& branch) {
      return branch.atoms.empty() && branch.disjunctions.empty();
    });
  }

  // Narrows `domains` to a fixed point. Returns false if nothing matches.
  bool Narrow(const Conjunction& pattern, Domains& domains) {
    for (bool backwards = false;; backwards = !backwards) {
      const Domains before = NewDomains(domains.sets);
      // The direction alternates, so that a chain of patterns converges in a few rounds.
      for (size_t i = 0; i < pattern.atoms.size(); ++i) {
        const Atom& atom = pattern.atoms[backwards ? pattern.atoms.size() - 1 - i : i];
        ValueSet& from = domains.sets[atom.from];
        evaluator_.Narrow(from, atom.path, domains.sets[atom.to]);
        if (std::find(from.begin(), from.end(), true) == from.end()) return false;
      }
      for (const std::vector<Conjunction>& branches : pattern.disjunctions) {
        if (!AlwaysMatches(branches) && !NarrowDisjunction(branches, domains)) return false;
      }
      evaluator_.Charge(domains.sets.size() * evaluator_.values());
      if (domains.sets == before.sets) return true;
    }
  }

  bool NarrowDisjunction(const std::vector<Conjunction>& branches, Domains& domains) {
    Domains any = NewDomains({});
    bool matches = false;
    for (const Conjunction& branch : branches) {
      Domains narrowed = NewDomains(domains.sets);
      if (!Narrow(branch, narrowed)) continue;
      if (!std::exchange(matches, true)) any.sets = narrowed.sets;
      for (size_t slot = 0; slot < any.sets.size(); ++slot) {
        for (size_t value = 0; value < evaluator_.values(); ++value) {
          if (narrowed.sets[slot][value]) any.sets[slot][value] = true;
        }
      }
    }
    if (matches) domains.sets = std::move(any.sets);
    return matches;
  }

  // Requires: `domains` are narrowed, and the required slots before `next` have one value each.
  bool Search(const Domains& domains, size_t next) {
    const auto has_one_value = [&](uint32_t slot) {
      return std::count(domains.sets[slot].begin(), domains.sets[slot].end(), true) == 1;
    };
    while (next < required_slots_.size() && has_one_value(required_slots_[next])) ++next;
    if (next == required_slots_.size()) return true;
    const uint32_t slot = required_slots_[next];
    for (size_t value = 0; value < evaluator_.values(); ++value) {
      if (!domains.sets[slot][value]) continue;
      Domains trial = NewDomains(domains.sets);
      trial.sets[slot].assign(evaluator_.values(), false);
      trial.sets[slot][value] = true;
      if (Narrow(pattern_.where, trial) && Search(trial, next + 1)) return true;
    }
    return false;
  }

  // Adds a report for each path in `pattern`. `domains` is null if the pattern has no match.
  void Unfold(const Conjunction& pattern, const Domains* domains, uint64_t limit,
              const TermSerializer& serialize, std::vector<PathReport>& reports) {
    for (const Atom& atom : pattern.atoms) {
      if (!atom.is_path) continue;
      const Unfolding unfolding = domains == nullptr
                                      ? Unfolding()
                                      : evaluator_.Unfold(domains->sets[atom.from], atom.path,
                                                          domains->sets[atom.to], limit);
      reports.push_back({SerializeAtom(pattern_, atom, serialize), {}, unfolding.complete});
      for (const std::vector<Step>& sequence : unfolding.sequences) {
        reports.back().sequences.push_back(Join(sequence, "/", [&](Step step) {
          std::string text = (step.inverse ? "^" : "") + serialize(summary_.terms[step.predicate]);
          // The reservation also covers the copies in the report text, while that grows.
          memory_.Reserve(4 * text.size());
          return text;
        }));
      }
    }
    for (const std::vector<Conjunction>& branches : pattern.disjunctions) {
      for (const Conjunction& branch : branches) {
        Domains narrowed = NewDomains({});
        if (domains != nullptr) narrowed.sets = domains->sets;
        const bool matches = domains != nullptr && Narrow(branch, narrowed);
        Unfold(branch, matches ? &narrowed : nullptr, limit, serialize, reports);
      }
    }
  }

  const Summary& summary_;
  const QueryPattern& pattern_;
  MemoryAccount& memory_;
  PathEvaluator evaluator_;
  std::vector<uint32_t> required_slots_;  // The slots that occur outside optional parts.
};

// Returns a phrase that limits the proof, or an empty string if it covers the whole image.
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

CheckReport CheckQuery(const Summary& quotient, const QueryPattern& pattern, uint64_t limit,
                       const TermSerializer& serialize, MemoryAccount& memory, Progress& progress) {
  if (quotient.data_entails_schema) return {CheckReport::kDataEntailsSchema};
  progress.BeginPhase("check");
  CheckReport report = Checker(quotient, pattern, memory, progress).Run(limit, serialize);
  progress.EndPhase();
  return report;
}

std::string DescribeVerdict(CheckReport::Verdict verdict, const Summary& summary) {
  const std::string name = fmt::format("the {}{} summary", summary.saturated ? "saturated " : "",
                                       ToString(summary.kind));
  switch (verdict) {
    case CheckReport::kEmpty:
      return fmt::format("Empty: {} proves that the query has no answers{}.", name,
                         ScopeOfProof(summary));
    case CheckReport::kOnlyPatternEmpty:
      return fmt::format(
          "No match: {} proves that nothing matches{}, but the query still returns a result.", name,
          ScopeOfProof(summary));
    case CheckReport::kMatches:
      return fmt::format("May have answers: the query matches {}.", name);
    case CheckReport::kWorkLimitExceeded:
      return fmt::format("May have answers: the query is too complex to check fully on {}.", name);
    case CheckReport::kDataEntailsSchema:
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
