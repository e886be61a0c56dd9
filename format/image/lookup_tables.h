#pragma once

// The rows of the two indexes that are not orders of the statements (docs/format.md, "Lookup
// tables"). In both, rows ascend strictly and the last column is zero. Either may have no rows.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "format/image/index_order.h"

namespace ingot {

// predicate-lists has these two rows for each statement, whatever its graph and status, and no
// others. A row that several statements give stands once.
inline std::array<Row, 2> PredicateListRows(const IdStatement& ids) {
  return {Row{kSubject, ids[kSubject], ids[kPredicate], 0},
          Row{kObject, ids[kObject], ids[kPredicate], 0}};
}

// The values in `literals` that can be compared with one another.
enum class Scale : uint8_t {
  kNumber,   // xsd:double, float, decimal, integer, and the types derived from that.
  kInstant,  // xsd:dateTime, dateTimeStamp and date.
};

// Keys never fall as values rise, but close values may share one. So a range of keys, with both
// ends included, holds all literals of a range of values, and at its ends perhaps a few more.
// Requires: `value` is not NaN.
uint64_t NumberKey(double value);
// `seconds` since the start of 1970 in UTC, rounded down. A time without a zone is taken for UTC,
// and a date for its first moment.
inline uint64_t InstantKey(int64_t seconds) {
  return static_cast<uint64_t>(seconds) ^ uint64_t { 1 } << 63;
}

// `literals` has this row, (scale, key, id, 0), for each term of the dictionary that has one, and
// no others. Ill-typed literals and NaN have none.
std::optional<Row> LiteralRow(std::string_view term, Id id);

}  // namespace ingot
