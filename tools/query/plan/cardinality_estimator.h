#pragma once

// Estimates the cardinality of triple patterns by seeking in the indexes and sampling blocks.

#include <array>
#include <map>
#include <utility>

#include "tools/query/run/index_scan.h"

namespace ingot::sparql {

struct PatternEstimate {
  // This is exact if the constants form an index prefix, except that it ignores graphs and status.
  double rows = 0;
  double range_rows = 0;  // The size of the index range in which a join with the pattern seeks.
  // The estimated number of distinct subjects, predicates and objects in that range.
  std::array<double, 3> distinct{1, 1, 1};
};

class CardinalityEstimator {
 public:
  explicit CardinalityEstimator(Context& context) : context_(context) {}

  PatternEstimate Estimate(const IdPattern& pattern);
  // Counts the rows that match the pattern's constants, in any graph. Returns nullopt unless the
  // constants form an index prefix.
  std::optional<uint64_t> Count(const IdPattern& pattern);

 private:
  // Returns the ordinals at which the rows with the seek key begin and end.
  std::pair<uint64_t, uint64_t> RangeOf(const AccessPath& access, const IdPattern& pattern);
  double EstimateDistinct(Id predicate, TermPosition position, double rows);
  const PatternEstimate& EstimatePredicate(Id predicate);

  Context& context_;
  std::map<Id, PatternEstimate> predicates_;
};

}  // namespace ingot::sparql
