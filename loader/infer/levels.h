#pragma once

// Stages that add, merge and rewrite levels of facts. Each `name` is as in Stage.

#include <functional>
#include <string>
#include <vector>

#include "loader/infer/fact_sorter.h"
#include "runtime/workspace.h"

namespace ingot::infer {

inline constexpr const char* kInferPhase = "infer";

// A stage of tasks that each need some memory, which is shared out among those that run at once.
struct SharedStage {
  // `held_bytes` of the job's memory are for something that the tasks share.
  SharedStage(Job& job, std::string name, size_t tasks, uint64_t held_bytes);

  Stage stage;
  uint64_t task_bytes;
};

// Adds those facts of `runs` that are not known as a level, if there are any. Releases `runs`.
void AddLevel(Workspace& workspace, const std::string& name, std::vector<Table> runs, Facts& facts);

// Merges old levels as far as it takes to keep their number logarithmic.
void MergeOldLevels(Workspace& workspace, const std::string& name, Facts& facts);

// Adds what is to stay of some facts to `kept`, in order, and may add any facts to `others`.
using Sieve = std::function<void(Order order, RowSpan facts, Rows& kept, FactSorter& others)>;

struct Sifted {
  std::vector<Level> levels;  // One for each that was sifted, perhaps empty.
  std::vector<Table> others;  // Runs.
};

// Each task gets a sieve of its own from `new_sieve`. Releases nothing.
Sifted SiftLevels(Workspace& workspace, const std::string& name, std::span<const Level> levels,
                  uint64_t held_bytes, const std::function<Sieve()>& new_sieve);

void ReleaseLevels(Workspace& workspace, std::span<const Level> levels);

}  // namespace ingot::infer
