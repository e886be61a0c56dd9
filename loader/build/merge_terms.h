#pragma once

// The second phase: runs of terms become the dictionary, and each run learns its terms' ids.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/table/string_table.h"
#include "format/image/index_order.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

// As a load writes the dictionary.
inline constexpr StringCoding kDictionaryCoding{.block_bytes = 16 * kKiB, .zstd_level = -8};

// Gives the blank nodes of parsed documents their final scopes.
struct Rescoping {
  BlankNodeScopeMap scopes;
  bool shared_blank_nodes = false;
};

// The id of each term of each run.
struct TermIds {
  // Rows (run, task, rank among the task's terms), in tables that follow one another by task.
  std::vector<Table> tables;
  std::vector<Id> first_ids;  // By task.

  // Calls `take` with the ids of the terms of `run`, in order, some at a time. Thread-safe.
  void Read(FileSystem& files, uint64_t run,
            const std::function<void(std::span<const Id>)>& take) const;
  std::vector<std::string> paths() const;
};

struct MergedTerms {
  Table dictionary;
  TermIds ids;
};

// Releases those of `runs` that are the workspace's. `name` is as in Stage.
MergedTerms MergeTerms(Workspace& workspace, std::vector<Table> runs, const Rescoping& rescoping,
                       const StringCoding& coding = kDictionaryCoding,
                       const std::string& name = "terms");

}  // namespace ingot
