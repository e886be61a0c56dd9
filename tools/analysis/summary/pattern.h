#pragma once

// What a summary can say about a query: its triple patterns and paths. All else is left out in a
// way that can only add answers, so a query has none if its pattern has none.

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ingot {

namespace sparql {
struct Algebra;
}

namespace analysis {

struct Path {
  enum Kind : uint8_t { kLink, kNoneOf, kSequence, kAlternative, kRepeat };

  Kind kind = kLink;
  std::vector<std::string> predicates;  // The one of a link, or those that kNoneOf excludes.
  bool inverse = false;                 // Of those two.
  std::vector<Path> parts;
  bool reflexive = false;  // Of kRepeat.
  bool transitive = false;
};

// A variable or a constant.
struct Slot {
  std::string name;  // With "?", or empty.
  std::string term;
};

// `from` and `to` are slots.
struct Atom {
  uint32_t from = 0;
  Path path;
  uint32_t to = 0;
  bool is_path = false;  // Rather than a plain triple pattern.
};

// All its atoms match, and a branch of each choice.
struct Conjunction {
  std::vector<Atom> atoms;
  std::vector<std::vector<Conjunction>> choices;
};

struct QueryPattern {
  std::vector<Slot> slots;
  Conjunction where;
  bool needs_match = true;  // Not if it counts the matches, or describes an IRI.
};

QueryPattern PatternOf(const sparql::Algebra& algebra);

using SpellTerm = std::function<std::string(std::string_view)>;
// As SPARQL spells it.
std::string Spell(const QueryPattern& pattern, const Atom& atom, const SpellTerm& spell);

}  // namespace analysis
}  // namespace ingot
