#pragma once

#include <array>
#include <map>

#include "tools/query/run/scan.h"

namespace ingot::sparql {

struct PatternSize {
  double rows = 0;  // Exact where the constants lead an index, but for graphs and status.
  double span = 0;  // The rows among which a join with it seeks.
  // For the subject, predicate and object: about how many values they are drawn from.
  std::array<double, 3> distinct{1, 1, 1};
};

// Sizes triple patterns by seeking in the indexes.
class Statistics {
 public:
  explicit Statistics(Context& context) : context_(context) {}

  PatternSize SizeOf(const IdPattern& pattern);
  // The rows with the pattern's constants, in any graph. Empty unless they lead an index.
  std::optional<uint64_t> Count(const IdPattern& pattern);

 private:
  struct Range {
    uint64_t begin;
    uint64_t end;
  };

  Range RangeOf(const Access& access, const IdPattern& pattern);
  double Distinct(Id predicate, TermPosition place, double rows);
  const PatternSize& SizeOfPredicate(Id predicate);

  Context& context_;
  std::map<Id, PatternSize> predicates_;
};

}  // namespace ingot::sparql
