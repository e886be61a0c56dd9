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
Access ChooseAccess(Dataset& dataset, Places known, Place sorted_by);

// Sorts each batch by the terms that it gives the pattern, and merges it with the index, skipping
// ahead on either side. So a few solutions cost a seek each, and many cost one pass.
class Scan final : public Step {
 public:
  Scan(Context& context, const IdPattern& pattern, Place sorted_by)
      : context_(context), pattern_(pattern), sorted_by_(sorted_by) {}

  // For where it only matters whether there is a match.
  void StopAtFirstMatch() { first_only_ = true; }

  void Apply(Solutions& in, Output& out) override;

 private:
  class Merge;

  Context& context_;
  IdPattern pattern_;
  Place sorted_by_;
  bool first_only_ = false;
};

}  // namespace ingot::sparql
