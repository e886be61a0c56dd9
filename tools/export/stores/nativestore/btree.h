#pragma once

// Writes an index of a NativeStore, which is a B-tree of statements.

#include <cstdint>
#include <vector>

#include "format/image/index_order.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot::nativestore {

// Nodes are numbered with signed 32-bit integers, and those of a large tree have 96 or 97
// statements.
inline constexpr uint64_t kMaxStatements = 96 * (uint64_t{1} << 31);

// Returns the size of the tree's file.
uint64_t TreeFileBytes(uint64_t statements);

// Writes triples-spoc.dat and triples-spoc.alloc if `order` is "spo", and likewise for "pos".
// Releases `runs` unless `keep_runs` is set.
// Requires: the runs have distinct statements with the store's ids, in `order`.
void WriteTree(Workspace& workspace, const IndexOrder& order, std::vector<Table> runs,
               bool keep_runs, StoreFolder& folder);

}  // namespace ingot::nativestore
