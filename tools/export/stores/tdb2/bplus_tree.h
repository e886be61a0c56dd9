#pragma once

// Builds one B+ tree of a TDB2 database, bottom up (docs/stores.md, "Jena TDB2").

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "base/table/row_table.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot::tdb2 {

inline constexpr uint64_t kPageBytes = 8192;

// Returns the name, within the database's folder, of one of its files.
inline std::string DataFile(std::string_view name) { return "Data-0001/" + std::string(name); }

// Describes how rows become the records of a tree. A record has three or four 64-bit fields.
struct RecordFormat {
  size_t fields = 3;
  size_t key_fields = 3;                             // The remaining field, if any, is the value.
  std::array<size_t, kColumns> columns{0, 1, 2, 3};  // The column of each field.
  int last_shift = 0;  // The number of low bits of the last field's column that are dropped.
};

struct TreeInput {
  std::string name;  // Such as "SPO".
  RecordFormat format;
  std::vector<Table> runs;
  bool keep_runs = false;  // By default they are released.
  // Called with two rows that have the same key, and must throw. If it is not set, the keys must be
  // distinct. Requires, if it is set: the key is in the first two columns.
  std::function<void(const Row&, const Row&)> on_duplicate_key;
};

// Merges the runs, and writes the tree's three files. The records are divided evenly among as few
// pages as possible, so each task can compute where its records go.
void WriteTree(Workspace& workspace, StoreFolder& folder, TreeInput input);

// Returns about the size of the files of a tree with `records` records of `fields` fields.
uint64_t EstimateTreeBytes(uint64_t records, size_t fields);

}  // namespace ingot::tdb2
