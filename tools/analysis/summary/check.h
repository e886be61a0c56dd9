#pragma once

// Evaluates a query pattern on a summary, to prove that the query has no answers and to list the
// predicate sequences that its paths can match (docs/analysis.md, "Checking a query").

#include <string>
#include <vector>

#include "tools/analysis/summary/pattern.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

struct PathReport {
  std::string path;                    // The path pattern, including its subject and object.
  std::vector<std::string> sequences;  // Such as "p/^q". The zero-length path is an empty string.
  bool complete = true;
};

struct CheckReport {
  enum Verdict : uint8_t {
    kEmpty,
    kOnlyPatternEmpty,  // Nothing matches, but the query still has a result, such as a zero count.
    kMatches,
    kWorkLimitExceeded,  // The check exceeded PathEvaluator::kMaxWork.
    kDataEntailsSchema,  // See Summary::data_entails_schema.
  };

  Verdict verdict = kMatches;
  std::vector<PathReport> paths;
};

// `quotient` comes from BuildQuotient, and may be saturated. Lists at most `limit` sequences for
// each path. Throws Error if `memory` is exhausted. Also throws Interrupted.
CheckReport CheckQuery(const Summary& quotient, const QueryPattern& pattern, uint64_t limit,
                       const TermSerializer& serialize, MemoryAccount& memory, Progress& progress);

// Returns one sentence, which also says which statements a proof does not cover.
std::string DescribeVerdict(CheckReport::Verdict verdict, const Summary& summary);
// Returns a paragraph of plain text for each path.
std::string DescribePaths(const std::vector<PathReport>& paths);

}  // namespace ingot::analysis
