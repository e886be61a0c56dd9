#pragma once

// Checks a table of rows. The check yields checksums that do not depend on the order of the rows,
// so that tables can be compared with each other without sorting.

#include <array>

#include "tools/storage/scan/dictionary_check.h"

namespace ingot {

struct RowChecksums {
  std::array<uint64_t, 3> by_status{};  // The number of statements with each status.
  uint64_t statements = 0;              // The sum of a hash of each statement.
  uint64_t counts = 0;  // The sum of hashes of each statement's predicate and of its graph.
  uint64_t graphs = 0;  // The number of named graphs in the table of counts.
  // The sum of RowHash over the rows of a lookup table, or over those derived from this table.
  uint64_t lookup = 0;

  RowChecksums& operator+=(const RowChecksums& other);
};

struct RowCheck {
  TableDamage damage;
  RowChecksums sums;
};

// Checks that the rows are strictly ascending, and that each id exists and is valid in its
// position.
RowCheck CheckRows(Job& job, std::string_view name, const TableReader& table,
                   const IdBounds& bounds, bool with_predicate_lists);

}  // namespace ingot
