#pragma once

// Checks the tables of rows one by one. Each yields sums that don't depend on the order of its
// rows, so that tables can be compared without sorting any.

#include <array>

#include "tools/storage/scan/dictionary_check.h"

namespace ingot {

struct RowSums {
  std::array<uint64_t, 3> by_status{};  // Statements.
  uint64_t statements = 0;              // Of a hash of each statement.
  uint64_t counts = 0;  // Of a hash of each statement's predicate, and one of its graph.
  uint64_t graphs = 0;  // The named graphs in the table of counts.
  // Of RowHash over the rows of a lookup table, or over those that follow from this table.
  uint64_t lookup = 0;

  RowSums& operator+=(const RowSums& other);
};

struct RowCheck {
  TableFlaws flaws;
  RowSums sums;
};

// Checks that the rows ascend strictly, and that each id exists and may stand in its place.
RowCheck CheckRows(Job& job, std::string_view name, const TableReader& table,
                   const IdBounds& bounds, bool with_predicate_lists);

}  // namespace ingot
