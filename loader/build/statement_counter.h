#pragma once

#include <vector>

#include "format/image/index_order.h"
#include "sortmerge/row_spiller.h"

namespace ingot {

// Counts the rows of the pso index by predicate and by graph. The result is sorted runs of rows in
// the layout of the counts table. A key may occur in several rows, which the caller must sum.
// Not thread-safe.
class StatementCounter {
 public:
  StatementCounter(NewFile new_file, uint64_t memory_bytes);

  void Add(RowSpan rows);
  [[nodiscard]] std::vector<Table> Finish() &&;

 private:
  struct Slot {
    uint64_t key = 0;  // The position, the id and the status, from the highest bits to the lowest.
    uint64_t count = 0;
  };

  void Count(TermPosition position, uint64_t id_and_status, uint64_t count);
  void Spill(const Slot& slot);

  // A direct-mapped cache of partial sums. A collision spills the older sum.
  std::vector<Slot> slots_;
  RowSpiller spiller_;
};

}  // namespace ingot
