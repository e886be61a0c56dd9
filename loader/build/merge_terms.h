#pragma once

// Phase 2 of a load: an external merge turns sorted runs of terms into the dictionary, and records
// the id that each term of each run received.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/table/string_table.h"
#include "format/image/index_order.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

// The block size and compression level of the dictionary that a load writes.
inline constexpr StringCoding kDictionaryCoding{.block_bytes = 16 * kKiB, .zstd_level = -8};

// The input of MergeTerms.
struct TermRuns {
  std::vector<Table> tables;
  // Maps the provisional scopes of parsed blank nodes to the final ones. If empty, none changes.
  BlankNodeScopeMap scopes;
  bool shared_blank_nodes = false;  // --shared-blank-nodes
};

// Maps the terms of each merged run to their ids in the dictionary.
struct TermIds {
  // Rows (run, merge task, ordinal among that task's terms). The tables are ordered by task.
  std::vector<Table> tables;
  std::vector<Id> first_ids;  // The id of each task's first term.

  // Calls `consume` with the ids of the terms of `run`, in order and in batches. Thread-safe.
  void Read(FileSystem& files, uint64_t run,
            const std::function<void(std::span<const Id>)>& consume) const;
  std::vector<std::string> paths() const { return PathsOf(tables); }
};

struct MergedTerms {
  Table dictionary;
  TermIds ids;
};

// Releases the runs that are temporary files of `workspace`. `name` prefixes the stage names.
MergedTerms MergeTerms(Workspace& workspace, TermRuns runs,
                       const StringCoding& coding = kDictionaryCoding,
                       const std::string& name = "terms");

}  // namespace ingot
