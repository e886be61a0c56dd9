#pragma once

#include <vector>

#include "format/image/index_order.h"
#include "sortmerge/row_spiller.h"

namespace ingot {

// Counts the rows of the pso index by predicate and by graph. The result is runs of rows like those
// of the counts table, in which one key may have several rows that are still to be summed.
// Not thread-safe.
class Counter {
 public:
  Counter(NewFile new_file, uint64_t memory_bytes);

  void Add(RowSpan rows);
  [[nodiscard]] std::vector<Table> Finish() &&;

 private:
  struct Slot {
    uint64_t key = 0;  // The place above the id above the status.
    uint64_t count = 0;
  };

  void Count(Place place, uint64_t id_and_status, uint64_t count);
  void Spill(const Slot& slot);

  // A cache of sums, which holds all of them unless graphs or predicates are very many.
  std::vector<Slot> slots_;
  RowSpiller spiller_;
};

}  // namespace ingot
