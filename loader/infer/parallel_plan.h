#pragma once

// Divides the joins of one round among the tasks of a stage.

#include <functional>
#include <optional>
#include <string>

#include "base/mutex.h"
#include "loader/infer/fact_sets.h"
#include "loader/infer/planner.h"

namespace ingot::infer {

// The plan of a round that runs in parallel. Planning is deterministic, so each process computes
// its own copy when its first task needs it. Thread-safe.
class ParallelPlan {
 public:
  using Work = std::function<void(const PlannedJoin&, Shard)>;

  // `cost` estimates the cost of all joins. Requires: `rules` and `facts` outlive this object.
  ParallelPlan(Workspace& workspace, const std::string& name, std::span<const Rule> rules,
               const Facts& facts, uint64_t cost);

  const Stage& stage() const { return budgeted_.stage; }
  uint64_t task_bytes() const { return budgeted_.task_bytes; }

  // Calls `work` with each shard that is assigned to `task`, in plan order.
  void ForEachShard(size_t task, const Work& work);

 private:
  const std::vector<PlannedJoin>& Joins();

  Workspace& workspace_;
  std::span<const Rule> rules_;
  const Facts& facts_;
  BudgetedStage budgeted_;
  Mutex mutex_;
  std::optional<std::vector<PlannedJoin>> joins_ GUARDED_BY(mutex_);  // Immutable once it is set.
};

}  // namespace ingot::infer
