#pragma once

// Checks the terms or rows of one table. The checks yield checksums that do not depend on the order
// of the rows, so that tables can be compared with each other without sorting.

#include <array>

#include "base/hash.h"
#include "format/image/index_order.h"
#include "tools/storage/scan/block_check.h"

namespace ingot {

// Terms sort by kind, so the ids that are valid in each position of a statement form a range.
struct IdBounds {
  Id first_iri = 1;  // Lower ids are literals and triple terms.
  Id end_iri = 1;    // This and higher ids are blank nodes.
  Id end_term = 1;
};

inline uint64_t RowHash(const Row& row) {
  return Checksum({reinterpret_cast<const char*>(row.data()), sizeof row});
}

struct RowChecksums {
  std::array<uint64_t, 3> by_status{};  // The number of statements with each status.
  uint64_t statements = 0;              // The sum of a hash of each statement.
  uint64_t counts = 0;  // The sum of hashes of each statement's predicate and of its graph.
  uint64_t graphs = 0;  // The number of named graphs in the table of counts.
  // The sum of RowHash over the rows of a lookup table, or over those derived from this table.
  uint64_t lookup = 0;
};

// Checks that the terms are well-formed and strictly ascending, and that each can be found by its
// id and by its text. Sets `sums` and `bounds`. The range of IRIs is too wide if a damaged block
// hides its boundary.
TableDamage CheckDictionary(Job& job, const TableReader& dictionary, bool with_literals,
                            IdBounds& bounds, RowChecksums& sums);

// Returns the memory that CheckDictionary requires.
uint64_t BytesToCheckTerms(const Table& dictionary);

// Checks that the rows are strictly ascending, and that each id exists and is valid in its
// position. Sets `sums`.
TableDamage CheckRows(Job& job, std::string_view name, const TableReader& table,
                      bool with_predicate_lists, const IdBounds& bounds, RowChecksums& sums);

}  // namespace ingot
