#pragma once

#include <algorithm>
#include <optional>

#include "base/table/row_table.h"
#include "format/image/index_order.h"

namespace ingot {

// Some of the statements in a table of rows: an index, or a temporary table laid out like one.
struct Selection {
  const TableReader* table = nullptr;
  IndexOrder order;
  uint64_t begin = 0;  // Ordinals of rows.
  uint64_t end = 0;
  std::optional<Id> graph;  // Only the statements of this graph.
  bool inferred = true;     // Whether the inferred statements are among them.
  uint64_t statements = 0;  // How many that leaves. Only plans and progress depend on it.

  static Selection All(const TableReader& table, const IndexOrder& order) {
    return {.table = &table, .order = order, .end = table.items(), .statements = table.items()};
  }

  uint64_t rows() const { return end - begin; }

  // Calls `visit(ids, status)` for each selected statement among the rows from `from` to `to`.
  // Requires: `cursor` is on `table`.
  template <class Visit>
  void ForEach(RowCursor& cursor, uint64_t from, uint64_t to, Visit visit) const {
    // Columns are picked once, so that no row has to be shuffled.
    std::array<size_t, kColumns> column_of{};
    std::array<int, kColumns> shift{};
    for (size_t c = 0; c < kColumns; ++c) column_of[order.positions[c]] = c;
    shift[order.positions.back()] = kStatusBits;
    for (cursor.SeekOrdinal(from); from < to;) {
      const RowSpan rows = cursor.Peek();
      const size_t count = std::min<uint64_t>(rows.size, to - from);
      CHECK(count > 0);
      for (size_t i = 0; i < count; ++i) {
        const auto id = [&](TermPosition place) {
          return rows.column[column_of[place]][i] >> shift[place];
        };
        const Status status = StatusOf(rows.column.back()[i]);
        if (!inferred && status == Status::kInferred) continue;
        if (graph && id(kGraph) != *graph) continue;
        visit(IdStatement{id(kSubject), id(kPredicate), id(kObject), id(kGraph)}, status);
      }
      cursor.Skip(count);
      from += count;
    }
  }
};

// Where share `index` starts when the numbers from `begin` to `end` are cut into `shares`.
inline uint64_t ShareStart(uint64_t begin, uint64_t end, uint64_t index, uint64_t shares) {
  return begin + (end - begin) / shares * index + std::min(index, (end - begin) % shares);
}

}  // namespace ingot
