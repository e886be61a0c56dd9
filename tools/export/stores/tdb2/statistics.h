#pragma once

// Counts the selected statements by graph, predicate and class, and writes the counts as stats.opt,
// by which Jena orders the patterns of a query.

#include <string>
#include <tuple>

#include "runtime/workspace.h"
#include "tools/export/stores/common/store.h"

namespace ingot::tdb2 {

// A second name under which Jena adds statements to the default graph.
inline constexpr std::string_view kGeneratedDefaultGraphName = "<urn:x-arq:DefaultGraphNode>";

// The counts are taken before equal statements are merged.
struct Statistics {
  uint64_t triples = 0;  // The statements that go to the default graph.
  uint64_t quads = 0;    // The statements that go to named graphs.
  uint64_t renamed = 0;  // The triples whose graph has one of Jena's names for the default graph.
  Table counts;          // Rows of (predicate, class or 0, task, statements).

  static auto Fields(auto& self) {
    return std::tie(self.triples, self.quads, self.renamed, self.counts);
  }
};

// Throws JobRejectedError if a graph has the name that Jena reserves for the union of all graphs.
Statistics CountStatements(Workspace& workspace, const StoreSource& source);

// Returns the text of stats.opt.
std::string FormatStatistics(Job& job, const StoreSource& source, const Statistics& statistics);

}  // namespace ingot::tdb2
