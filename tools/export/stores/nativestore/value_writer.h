#pragma once

// Writes values.dat, which has each value after its length, and values.id, which has their offsets.

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "sortmerge/row_spiller.h"
#include "tools/export/stores/nativestore/hash_file.h"

namespace ingot::nativestore {

// The size of consecutive values. The size of all earlier values tells a task where to write.
struct ValueCounts {
  uint64_t values = 0;
  uint64_t bytes = 0;

  void Add(std::string_view value) { *this += {1, sizeof(uint32_t) + value.size()}; }
  void operator+=(const ValueCounts& more) {
    values += more.values;
    bytes += more.bytes;
  }
  static auto Fields(auto& self) { return std::tie(self.values, self.bytes); }
};

struct ValueFiles {
  // Creates the files for this many values, and writes their headers.
  ValueFiles(StoreFolder& folder, uint64_t values);

  std::string data_path;
  std::string offsets_path;
  HashFile hash_file;
};

// Writes the consecutive values of one task. Not thread-safe.
class ValueWriter {
 public:
  // `before` counts all values with lower ids. `sort_bytes` is the memory for sorting the hashes.
  ValueWriter(const ValueFiles& files, const ValueCounts& before, uint64_t sort_bytes, Task& task);

  void Add(std::string_view value) {
    offsets_.AppendBigEndian(data_.offset());
    data_.AppendBigEndian(static_cast<uint32_t>(value.size()));
    data_.Append(value);
    hashes_.Add(hash_file_.RowFor(value, ++last_id_));
  }

  // Returns runs for HashFile::Write.
  [[nodiscard]] std::vector<Table> Finish() &&;

 private:
  const HashFile& hash_file_;
  uint64_t last_id_;
  RangeWriter data_;
  RangeWriter offsets_;
  RowSpiller hashes_;
};

}  // namespace ingot::nativestore
