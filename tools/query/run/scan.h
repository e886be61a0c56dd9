#pragma once

// Joins solutions with a triple pattern, through an index.

#include <array>
#include <bitset>

#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// A variable, a constant, or neither: anything.
struct Slot {
  static constexpr Id kAnything = ~Id{0} >> 2;

  Variable variable = kNoVariable;
  Id id = kAnything;

  bool is_variable() const { return variable != kNoVariable; }
  bool is_constant() const { return id != kAnything; }
  // Requires: a variable or a constant.
  Id In(const Id* row) const { return is_variable() ? row[variable] : id; }
};

// By Place. As the graph, a variable is any named graph, and anything is the default graph, in
// which a triple of several graphs counts once.
using IdPattern = std::array<Slot, 4>;
using Places = std::bitset<4>;

// How to find the statements that have given terms in some places.
struct Access {
  Dataset::Index* index;
  size_t prefix = 0;            // The columns that are sought.
  bool each_predicate = false;  // Whether one of them takes every predicate in turn.
};

// Among equal ways, it takes the one that sorts the matches by `sorted_by`.
Access ChooseAccess(Dataset& dataset, Places known, TermPosition sorted_by);

// `term`, or its representative if it is a constant and only those are seen in `graph`. For a
// constant that reaches a scan in a variable.
Slot AsSeen(Dataset& dataset, Slot graph, Slot term);

// Sorts each batch by the terms that it gives the pattern, and merges it with the index, skipping
// ahead on either side. So a few solutions cost a seek each, and many cost one pass.
class Scan final : public Step {
 public:
  Scan(Context& context, const IdPattern& pattern, TermPosition sorted_by)
      : context_(context), pattern_(pattern), sorted_by_(sorted_by) {}

  // For where it only matters whether there is a match.
  void StopAtFirstMatch() { first_only_ = true; }

  void Apply(Solutions& in, Output& out) override;

 private:
  class Merge;

  // What a pass makes of the names that owl:sameAs joins. All but the first read only the triples
  // of representatives.
  enum class Names : uint8_t { kAsStored, kRepresentatives, kAll, kNotStored };

  // One reading of an index.
  struct Pass {
    IdPattern pattern;
    bool sees_explicit = true;
    bool sees_inferred = true;
    bool any_graph = false;  // Whether a pattern without a graph sees all, whatever the dataset.
    Names names = Names::kAsStored;
  };

  // Joins a solution with the copies of one triple.
  struct Copies {
    // Tries each name from `place` on. Both return whether more are wanted.
    bool Add(size_t place);
    bool AddCopy();

    const Scan& scan;
    SameAsClasses& same_as;
    Names names;
    const Id* solution;
    IdStatement original;
    Output& out;
    IdStatement copy{};
  };

  void MatchNames(Pass pass, const Solutions& in, Output& out);
  // `keys` has a row for each of `in`, with the ids to seek.
  void Match(const Pass& pass, const Solutions& in, const Solutions& keys, Output& out);

  Context& context_;
  IdPattern pattern_;
  TermPosition sorted_by_;
  bool first_only_ = false;
};

}  // namespace ingot::sparql
