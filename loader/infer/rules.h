#pragma once

// The parsed form of a .pie file (docs/inference.md, "The rule language").

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/units.h"

namespace ingot::infer {

inline constexpr uint64_t kMaxRuleFileBytes = kMiB;
inline constexpr size_t kMaxAtoms = 64;  // Limits a rule's premises, and also its conclusions.
inline constexpr size_t kMaxSlots = 512;
inline constexpr size_t kMaxContexts = 250;

// Identifies a variable or a constant of a rule, as an index into Rule::slots.
using Slot = size_t;
using Inequality = std::pair<Slot, Slot>;

// A triple pattern: a premise or a conclusion.
struct Atom {
  std::array<Slot, 3> slots{};          // Indexed by TermPosition.
  uint64_t context = 0;                 // Numbered from 1. Zero for the statements that users see.
  std::vector<Inequality> constraints;  // Only conclusions have their own constraints.
  bool skips_own_facts = false;         // Whether a premise skips facts that its rule inferred.
};

struct Rule {
  static constexpr size_t kVariable = SIZE_MAX;

  bool IsVariable(Slot slot) const { return slots[slot] == kVariable; }
  // Returns, for each slot, whether it occurs in a premise.
  std::vector<bool> InPremises() const;
  // Returns the variables that occur only in conclusions.
  std::vector<Slot> FreeVariables() const;

  size_t rule_id = 0;         // An index into Rules::names.
  std::vector<size_t> slots;  // Each is kVariable, or an index into Rules::terms.
  std::vector<Atom> premises;
  std::vector<Inequality> constraints;
  std::vector<Atom> conclusions;
};

struct Rules {
  // Fixed indexes into `terms`.
  static constexpr size_t kSameAs = 0;
  static constexpr size_t kType = 1;
  // Fixed rule ids, for the axioms and for the facts that owl:sameAs implies.
  static constexpr size_t kAxioms = 0;
  static constexpr size_t kEquality = 1;

  // Returns the sorted constants that occur in axioms and in the conclusions of rules.
  std::vector<std::string> ConcludedTerms() const;

  std::vector<std::string> terms;  // All constants, in canonical N-Quads form.
  std::vector<std::string> names;  // The names of rules and checks, indexed by rule id.
  size_t contexts = 0;
  std::vector<std::array<size_t, 3>> axioms;  // Triples of indexes into `terms`.
  std::vector<Rule> rules;
  // A check fails if its premises match, unless it has conclusions and those match too.
  std::vector<Rule> checks;
};

// Parses a .pie file. Throws LocatedError, with `name` as the file name.
Rules ReadRules(std::string_view text, const std::string& name);

// Rewrites each rule that closes a relation transitively, so that it adds one step at a time.
// Joining paths with paths would find each of a chain's N² paths N times.
void LinearizeTransitiveRules(Rules& rules);

}  // namespace ingot::infer
