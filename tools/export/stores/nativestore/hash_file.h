#pragma once

// Writes values.hash, the hash table in which RDF4J looks up the id of a value.

#include <cstdint>
#include <string_view>
#include <vector>

#include "base/table/rows.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot::nativestore {

// A bucket has eight slots of (CRC-32, id), and the number of its overflow bucket. The overflow
// buckets follow all others. Thread-safe.
class HashFile {
 public:
  explicit HashFile(uint64_t values);

  // Returns a row that sorts by bucket.
  Row RowFor(std::string_view value, uint64_t id) const;

  // `runs` have the row of each value, and are released.
  void Write(Workspace& workspace, std::vector<Table> runs, StoreFolder& folder) const;

 private:
  uint64_t buckets() const { return uint64_t{1} << bucket_bits_; }
  template <class Visit>
  void ForEachBucket(const TableReader& rows, uint64_t first, uint64_t end, Progress& progress,
                     Visit visit) const;

  uint64_t values_;
  int bucket_bits_;
};

}  // namespace ingot::nativestore
