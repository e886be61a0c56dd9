#pragma once

// Builds the side index with which HDT readers find triples by object and by predicate. It has the
// same bytes as the one that hdt-cpp builds in memory.

#include <vector>

#include "tools/export/stores/hdt/triples.h"

namespace ingot::hdt {

// One list for each object or predicate, as tables of packed numbers.
struct PairLists {
  Table ends;   // For each entry, whether it is the last of its list.
  Table pairs;  // For each entry, the ordinal of a pair in SPO order.

  static auto Fields(auto& self) { return std::tie(self.ends, self.pairs); }
};

struct SideIndex {
  PairLists by_object;     // One entry for each triple, sorted by object, predicate and pair.
  PairLists by_predicate;  // One entry for each pair, sorted by predicate and pair.
  Table triple_counts;     // Rows of (predicate, task, triples).
};

// `ranges` is the result of EncodeTriples for `triples`. Releases the files of `triples`.
SideIndex MakeSideIndex(Workspace& workspace, const Table& triples,
                        const std::vector<EncodedTriples>& ranges);

void WriteSideIndex(Job& job, const SideIndex& index, OutputFile& file);

}  // namespace ingot::hdt
