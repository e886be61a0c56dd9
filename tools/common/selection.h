#pragma once

// Describes the statements that a tool reads, and iterates over them.

#include <algorithm>
#include <optional>

#include "base/table/row_table.h"
#include "format/image/index_order.h"
#include "tools/common/interleaving.h"

namespace ingot {

// A filtered range of the statements in an index, or in a temporary table with the same layout.
struct Selection {
  const TableReader* table = nullptr;
  IndexOrder order;
  // Only the rows with ordinals in [begin, end) are selected.
  uint64_t begin = 0;
  uint64_t end = 0;
  std::optional<Id> graph;  // If this is set, only the statements of that graph are selected.
  bool inferred = true;     // Whether inferred statements are selected.
  // If this is set, inferred statements are selected whatever `graph` is, and moved to this graph.
  // The id is one more than the image's last if the graph's name is not in the dictionary.
  std::optional<Id> inferred_graph;
  bool merge_graphs = false;  // Moves the other selected statements to the default graph.
  uint64_t statements = 0;    // The number selected, which is used only for planning and progress.
  // If this is set, the ordinals from `begin` on are positions in its list of the rows.
  std::optional<Interleaving> interleaving;
  uint64_t first_column_mask = UINT64_MAX;  // Removes sort keys that are stored above the ids.

  static Selection All(const TableReader& table, const IndexOrder& order) {
    return {.table = &table, .order = order, .end = table.items(), .statements = table.items()};
  }

  uint64_t rows() const { return end - begin; }

  // Calls `visit(ids, status)` for each selected statement in the rows [from, to).
  // Requires: `cursor` reads `table`.
  template <class Visit>
  void ForEach(RowCursor& cursor, uint64_t from, uint64_t to, Visit visit) const {
    // The columns are mapped once, so that the rows need not be permuted.
    std::array<size_t, kColumns> column_of{};
    std::array<int, kColumns> shift{};
    for (size_t c = 0; c < kColumns; ++c) column_of[order.positions[c]] = c;
    shift[order.positions.back()] = kStatusBits;
    std::array<uint64_t, kColumns> mask{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    mask[order.positions.front()] = first_column_mask;
    while (from < to) {
      const Interleaving::Stripe stripe = interleaving
                                              ? interleaving->Locate(from - begin)
                                              : Interleaving::Stripe{from - begin, to - from};
      cursor.SeekOrdinal(begin + stripe.first_row);
      const RowSpan rows = cursor.Peek();
      const size_t count = std::min<uint64_t>({rows.size, stripe.rows, to - from});
      CHECK(count > 0);
      for (size_t i = 0; i < count; ++i) {
        const auto id = [&](TermPosition position) {
          return rows.column[column_of[position]][i] >> shift[position] & mask[position];
        };
        const Status status = StatusOf(rows.column.back()[i]);
        Id graph_id = id(kGraph);
        if (status == Status::kInferred && inferred_graph) {
          graph_id = *inferred_graph;
        } else if ((status == Status::kInferred && !inferred) || (graph && graph_id != *graph)) {
          continue;
        } else if (merge_graphs) {
          graph_id = kDefaultGraph;
        }
        visit(IdStatement{id(kSubject), id(kPredicate), id(kObject), graph_id}, status);
      }
      cursor.Skip(count);
      from += count;
    }
  }
};

}  // namespace ingot
