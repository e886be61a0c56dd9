#pragma once

// What a summary proves about a query (docs/analysis.md, "Checking a query").

#include <string>
#include <vector>

#include "tools/analysis/summary/pattern.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

struct PathReport {
  std::string path;                    // With its ends.
  std::vector<std::string> sequences;  // Such as "p/^q". Empty for the one of no steps.
  bool complete = true;
};

struct CheckReport {
  enum Verdict : uint8_t {
    kEmpty,
    kOnlyPatternEmpty,  // The query still gives something, such as a count of zero.
    kMatches,
    kTooHard,
    kSchemaIsLost,
  };

  Verdict verdict = kMatches;
  std::vector<PathReport> paths;
};

// Lists at most `limit` sequences for each path. Throws Error if `budget` runs out, and
// Interrupted.
CheckReport CheckQuery(const Summary& partition, const QueryPattern& pattern, uint64_t limit,
                       const SpellTerm& spell, Budget& budget, Progress& progress);

// One sentence, which also names the statements that a proof leaves out.
std::string DescribeVerdict(CheckReport::Verdict verdict, const Summary& summary);
// A paragraph for each, for a terminal.
std::string DescribePaths(const std::vector<PathReport>& paths);

}  // namespace ingot::analysis
