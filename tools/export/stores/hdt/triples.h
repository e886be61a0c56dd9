#pragma once

// Encodes HDT's bitmap triples. A pair is a distinct subject and predicate. The upper level has one
// entry for each pair, and the lower level has one for each triple.

#include <vector>

#include "base/table/row_table.h"
#include "runtime/workspace.h"
#include "tools/export/stores/hdt/sections.h"

namespace ingot::hdt {

// The encoding of a range of triples, as tables of packed numbers. A pair belongs to the range that
// has its last triple.
struct EncodedTriples {
  Table subject_ends;  // For each pair, whether it is its subject's last.
  Table predicates;    // For each pair, its predicate.
  Table pair_ends;     // For each triple, whether it is its pair's last.
  Table objects;       // For each triple, its object.

  uint64_t pairs() const { return subject_ends.items(); }
  uint64_t triples() const { return pair_ends.items(); }
  static auto Fields(auto& self) {
    return std::tie(self.subject_ends, self.predicates, self.pair_ends, self.objects);
  }
};

// `triples` has rows of HDT's ids in SPO order. Returns the encodings of consecutive ranges.
std::vector<EncodedTriples> EncodeTriples(Workspace& workspace, const Table& triples,
                                          const Sections& sections);

void WriteTriples(Job& job, const std::vector<EncodedTriples>& ranges, const Sections& sections,
                  Encoder& out);

// Calls `visit(triple, ends_pair, ends_subject)` for the triples with ordinals in [first, end).
template <class Visit>
void ForEachTriple(const TableReader& triples, uint64_t first, uint64_t end, Progress& progress,
                   Visit visit) {
  RowCursor cursor(triples);
  for (cursor.SeekOrdinal(first); first < end;) {
    progress.ThrowIfStopRequested();
    // The last of these rows waits for its successor, unless it ends the table.
    const RowSpan rows = cursor.Peek(2);
    const size_t count = std::min<uint64_t>(std::max<size_t>(rows.size - 1, 1), end - first);
    for (size_t i = 0; i < count; ++i) {
      const Row row = rows[i];
      const Row next = i + 1 < rows.size ? rows[i + 1] : Row{};
      const bool ends_subject = row[kSubject] != next[kSubject];
      visit(row, ends_subject || row[kPredicate] != next[kPredicate], ends_subject);
    }
    cursor.Skip(count);
    first += count;
  }
}

}  // namespace ingot::hdt
