#pragma once

// A rule set, as read from a .pie file (docs/inference.md, "The rule language").

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/units.h"

namespace ingot::infer {

inline constexpr uint64_t kMaxRuleFileBytes = kMiB;
inline constexpr size_t kMaxAtoms = 64;  // The premises of one rule, and its conclusions.
inline constexpr size_t kMaxSlots = 512;
inline constexpr size_t kMaxContexts = 250;

// A variable or a constant of a rule, by its place in Rule::slots.
using Slot = size_t;
using Inequality = std::pair<Slot, Slot>;

// A premise or a conclusion.
struct Atom {
  std::array<Slot, 3> slots{};          // By Place.
  uint64_t context = 0;                 // Numbered from 1. Zero for the statements that users see.
  std::vector<Inequality> constraints;  // Of a conclusion.
  bool skips_own = false;               // Whether a premise passes over what its own rule inferred.
};

struct Rule {
  static constexpr size_t kVariable = SIZE_MAX;

  bool IsVariable(Slot slot) const { return slots[slot] == kVariable; }
  // By slot: whether a premise has it.
  std::vector<bool> InPremises() const;
  // The variables that only conclusions have.
  std::vector<Slot> FreeVariables() const;

  size_t source = 0;          // Its place in Rules::names.
  std::vector<size_t> slots;  // kVariable, or a place in Rules::terms.
  std::vector<Atom> premises;
  std::vector<Inequality> constraints;
  std::vector<Atom> conclusions;
};

struct Rules {
  // Places in `terms`.
  static constexpr size_t kSameAs = 0;
  static constexpr size_t kType = 1;
  // Places in `names`.
  static constexpr size_t kAxioms = 0;
  static constexpr size_t kEquality = 1;

  // Those that axioms and rules can put into a statement, sorted.
  std::vector<std::string> ConcludedTerms() const;

  std::vector<std::string> terms;
  std::vector<std::string> names;  // Of all that infers or checks.
  size_t contexts = 0;
  std::vector<std::array<size_t, 3>> axioms;  // Places in `terms`, by Place.
  std::vector<Rule> rules;
  // Each fails where its premises hold, unless it has conclusions and those hold too.
  std::vector<Rule> checks;
};

// `name` starts each message. Throws LocatedError.
Rules ReadRules(std::string_view text, const std::string& name);

// Rewrites each rule that closes a relation transitively, so that it adds one step at a time.
// Joining paths with paths would find each of a chain's N² paths N times.
void LineariseTransitiveRules(Rules& rules);

}  // namespace ingot::infer
