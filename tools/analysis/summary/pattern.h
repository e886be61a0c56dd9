#pragma once

// Reduces a SPARQL query to its triple patterns and paths, which is all that a summary can check.
// The reduction can only add answers, so a query has no answers if its pattern has none.

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ingot::sparql {
struct Algebra;
}

namespace ingot::analysis {

// A property path. A plain predicate is a kLink, and a variable predicate is a kNegatedSet.
struct Path {
  enum Kind : uint8_t { kLink, kNegatedSet, kSequence, kAlternative, kRepeat };

  Kind kind = kLink;
  std::vector<std::string> predicates;  // That of kLink, or those that kNegatedSet excludes.
  bool inverse = false;                 // For kLink and kNegatedSet.
  std::vector<Path> parts;
  bool reflexive = false;  // For kRepeat, like `transitive`.
  bool transitive = false;
};

// A variable or a constant in subject or object position.
struct Slot {
  std::string name;  // A variable's name with its "?". Empty for anonymous variables and constants.
  std::string term;  // Empty for a variable.
};

// A triple or path pattern. `from` and `to` are indexes into QueryPattern::slots.
struct Atom {
  uint32_t from = 0;
  Path path;
  uint32_t to = 0;
  bool is_path = false;  // False for a plain triple pattern.
};

// A conjunction matches if all of its atoms and one branch of each disjunction match.
struct Conjunction {
  std::vector<Atom> atoms;
  std::vector<std::vector<Conjunction>> disjunctions;
};

struct QueryPattern {
  std::vector<Slot> slots;
  Conjunction where;
  // Whether the query has no result without a match. False for an aggregate over all matches, and
  // for a DESCRIBE of an IRI.
  bool needs_match = true;
};

QueryPattern PatternOf(const sparql::Algebra& algebra);

using TermSerializer = std::function<std::string(std::string_view)>;
// Returns the atom in SPARQL syntax.
std::string SerializeAtom(const QueryPattern& pattern, const Atom& atom,
                          const TermSerializer& serialize);

}  // namespace ingot::analysis
