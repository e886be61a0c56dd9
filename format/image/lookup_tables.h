#pragma once

// Defines the rows of the two indexes that are not sort orders of the statements (docs/format.md,
// "Lookup tables"). In both, rows ascend strictly and the last column is zero. Either may be empty.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "format/image/index_order.h"

namespace ingot {

// Returns the two rows that a statement contributes to the predicate-lists index, whatever its
// graph and status. The index has no other rows, and stores duplicates once.
inline std::array<Row, 2> PredicateListRows(const IdStatement& ids) {
  return {Row{kSubject, ids[kSubject], ids[kPredicate], 0},
          Row{kObject, ids[kObject], ids[kPredicate], 0}};
}

// The first column of the literals index. Only keys on the same scale are comparable.
enum class Scale : uint8_t {
  kNumber,   // xsd:double, float, decimal, integer, and the types derived from integer.
  kInstant,  // xsd:dateTime, dateTimeStamp and date.
};

// Returns the key of a number. Keys never decrease as values increase, but close values may have
// the same key. An inclusive key range therefore covers all literals in a range of values, and
// perhaps a few more at its bounds. Requires: `value` is not NaN.
uint64_t NumberKey(double value);
// Returns the key of an xsd::DateTime::instant().
inline uint64_t InstantKey(int64_t seconds) {
  return static_cast<uint64_t>(seconds) ^ uint64_t { 1 } << 63;
}

// Returns the row (scale, key, id, 0) that a dictionary term contributes to the literals index.
// Only well-typed numbers and dates have a row, and NaN has none.
std::optional<Row> LiteralRow(std::string_view term, Id id);

}  // namespace ingot
