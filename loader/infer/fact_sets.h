#pragma once

// Stages that add, merge and filter the sets of facts on disk. Each `name` prefixes stage names.

#include <functional>
#include <string>
#include <vector>

#include "loader/infer/fact_sorter.h"
#include "runtime/workspace.h"

namespace ingot::infer {

inline constexpr const char* kInferPhase = "infer";

// A stage whose concurrent tasks divide the job's memory equally.
struct BudgetedStage {
  // `shared_bytes` of the job's memory are reserved for data that all tasks share.
  BudgetedStage(Job& job, std::string name, size_t tasks, uint64_t shared_bytes);

  Stage stage;
  uint64_t task_bytes;  // The memory budget of each task.
};

// Merges `runs` and removes the known facts. If any remain, appends them to `facts` as a new set.
// Releases `runs`.
void AddFactSet(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Facts& facts);

// Merges sets to which the rules have been applied, so that their number stays logarithmic.
void MergeOldFactSets(Workspace& workspace, const std::string& name, Facts& facts);

// Copies the facts that remain to `kept`, in order. May add facts in any order to `added`.
using FactFilter = std::function<void(Order order, RowSpan facts, Rows& kept, FactSorter& added)>;

struct FilterResult {
  std::vector<FactSet> sets;  // One for each input set. Some may be empty.
  std::vector<Table> added;   // Sorted runs of the facts that the filters added.
};

// Filters both orders of `sets`. Each task gets its own filter from `new_filter`. The input sets
// are not released.
FilterResult FilterFactSets(Workspace& workspace, const std::string& name,
                            std::span<const FactSet> sets, uint64_t shared_bytes,
                            const std::function<FactFilter()>& new_filter);

void ReleaseFactSets(Workspace& workspace, std::span<const FactSet> sets);

}  // namespace ingot::infer
