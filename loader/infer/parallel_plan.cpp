#include "loader/infer/parallel_plan.h"

#include <algorithm>

namespace ingot::infer {
namespace {

uint64_t CountTasks(Workspace& workspace, const std::string& name, uint64_t cost) {
  // There are enough tasks to balance the threads, and each is short enough to redo after a crash.
  constexpr uint64_t kTasksPerThread = 4;
  constexpr uint64_t kMaxTaskCost = uint64_t{1} << 25;
  return workspace.stages().Memoize<uint64_t>(name + "/plan", [&] {
    const uint64_t max_tasks =
        std::max(workspace.cluster().total_threads() * kTasksPerThread, cost / kMaxTaskCost);
    return std::clamp<uint64_t>(cost / workspace.tuning().min_task_items, 1, max_tasks);
  });
}

}  // namespace

ParallelPlan::ParallelPlan(Workspace& workspace, const std::string& name,
                           std::span<const Rule> rules, const Facts& facts, uint64_t cost)
    : workspace_(workspace),
      rules_(rules),
      facts_(facts),
      budgeted_(workspace.job(), name, CountTasks(workspace, name, cost), Planner::kMemoryBytes) {}

void ParallelPlan::ForEachShard(size_t task, const Work& work) {
  const uint64_t tasks = budgeted_.stage.tasks;
  const uint64_t min_shard_cost = workspace_.tuning().min_task_items / 8 + 1;
  uint64_t next_task = 0;
  for (const PlannedJoin& planned : Joins()) {
    const uint64_t count =
        std::clamp<uint64_t>(std::min(planned.cost / min_shard_cost, planned.rows), 1, tasks);
    // A task that gets the same shard of every large join sees the same ids, and so can remove more
    // duplicates itself.
    const uint64_t index = count == tasks ? task : (task + tasks - next_task) % tasks;
    if (index < count) work(planned, {index, count});
    next_task = (next_task + count) % tasks;
  }
}

const std::vector<PlannedJoin>& ParallelPlan::Joins() {
  const MutexLock lock(mutex_);
  if (!joins_) {
    FactStore store(workspace_.files(), facts_, budgeted_.task_bytes / 2);
    Joiner joiner(store, workspace_.job().progress(), 0);
    joins_ = Planner(rules_, facts_, store, joiner).Plan();
  }
  return *joins_;
}

}  // namespace ingot::infer
