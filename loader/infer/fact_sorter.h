#pragma once

// Sorts inferred facts in memory or into runs.

#include <vector>

#include "loader/infer/facts.h"
#include "sortmerge/row_spiller.h"

namespace ingot::infer {

// A RowSpiller that retains only the lowest tag of each fact in a run, and marks it as inferred.
// Facts have few distinct keys, so it sorts on dense codes for the keys, which usually lets a row
// fit in 64 bits. Not thread-safe.
class FactSorter final : public RowSpiller {
 public:
  FactSorter(const NewFile& new_file, uint64_t memory_bytes);

 private:
  void Encode(const Columns& columns, size_t size) override;
  void Decode(Rows& batch) override;
  // Collects the distinct values of `column` in `keys_`, and replaces each with its index there.
  void EncodeKeys(uint64_t* column, size_t size);

  std::vector<uint64_t> keys_;  // Sorted.
  Row previous_{};              // The last encoded row that Decode has seen.
};

}  // namespace ingot::infer
