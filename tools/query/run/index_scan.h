#pragma once

// The operator that joins solutions with a triple pattern by reading an index.

#include <array>
#include <bitset>

#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// One position of an IdPattern: a variable, a constant, or a wildcard if it is neither.
struct PatternTerm {
  static constexpr Id kWildcard = ~Id{0} >> 2;

  Variable variable = kNoVariable;
  Id id = kWildcard;

  bool is_variable() const { return variable != kNoVariable; }
  bool is_constant() const { return id != kWildcard; }
  // Returns the constant, or the variable's binding in `row`. Requires: this is not a wildcard.
  Id IdIn(const Id* row) const { return is_variable() ? row[variable] : id; }
};

// A quad pattern, indexed by TermPosition. As the graph, a variable matches any named graph, and a
// wildcard matches the default graph, in which a triple of several graphs counts once.
using IdPattern = std::array<PatternTerm, 4>;
using PositionSet = std::bitset<4>;

// A way to find the statements that have known terms in some positions.
struct AccessPath {
  Dataset::Index* index;
  size_t prefix = 0;            // The number of leading columns in the seek key.
  bool each_predicate = false;  // Whether the seek is repeated for every predicate.
};

// Returns the most selective access path. A tie favours matches sorted by `sorted_by`.
AccessPath ChooseAccessPath(Dataset& dataset, PositionSet known, TermPosition sorted_by);

// Returns the owl:sameAs representative of a constant `term` if only representatives are visible
// in `graph`, and otherwise `term`. This is for constants that reach a scan through a variable.
PatternTerm ResolveAlias(Dataset& dataset, PatternTerm graph, PatternTerm term);

// Sorts each batch by its join key and merges it with the index, skipping ahead on both sides. A
// few solutions therefore cost one seek each, and many cost one pass over the index.
class IndexScan final : public Operator {
 public:
  IndexScan(Context& context, const IdPattern& pattern, TermPosition sorted_by)
      : context_(context), pattern_(pattern), sorted_by_(sorted_by) {}

  // Produces at most one match for each solution, which is enough for an existence test.
  void StopAtFirstMatch() { first_only_ = true; }

  void Consume(SolutionBatch& in, OutputBuffer& out) override;

 private:
  class MergeJoin;

  // How a pass treats owl:sameAs aliases. All modes but the first read only the triples that
  // consist of representatives.
  enum class SameAsMode : uint8_t {
    kAsStored,         // Returns the stored rows.
    kRepresentatives,  // Returns those triples without expanding them.
    kAll,              // Expands each triple to all combinations of aliases.
    kNotStored,        // Like kAll, but omits the triples that are stored.
  };

  // The parameters of one pass over an index.
  struct Pass {
    IdPattern pattern;
    bool include_explicit = true;
    bool include_inferred = true;
    bool any_graph = false;  // Whether a wildcard graph matches all graphs, ignoring the dataset.
    SameAsMode same_as_mode = SameAsMode::kAsStored;
  };

  // Joins a solution with the triples that owl:sameAs implies from one stored triple.
  struct SameAsExpansion {
    // Tries each alias in `position` and the later positions. Both functions return false to stop.
    bool Add(size_t position);
    bool Emit();

    const IndexScan& scan;
    SameAsClasses& same_as;
    SameAsMode same_as_mode;
    const Id* solution;
    IdStatement original;
    OutputBuffer& out;
    IdStatement implied{};
  };

  void MatchWithSameAs(Pass pass, const SolutionBatch& in, OutputBuffer& out);
  // `keys` has one row for each row of `in`, and holds the ids to seek.
  void Match(const Pass& pass, const SolutionBatch& in, const SolutionBatch& keys,
             OutputBuffer& out);

  Context& context_;
  IdPattern pattern_;
  TermPosition sorted_by_;
  bool first_only_ = false;
};

}  // namespace ingot::sparql
