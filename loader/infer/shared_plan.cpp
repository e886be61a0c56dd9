#include "loader/infer/shared_plan.h"

#include <algorithm>

namespace ingot::infer {
namespace {

uint64_t CountTasks(Workspace& workspace, const std::string& name, uint64_t weight) {
  // Enough for the threads to end together, and none so long that its loss would hurt.
  constexpr uint64_t kTasksPerThread = 4;
  constexpr uint64_t kMaxTaskWeight = uint64_t{1} << 25;
  return workspace.stages().Memoize<uint64_t>(name + "/plan", [&] {
    const uint64_t wanted =
        std::max(workspace.cluster().total_threads() * kTasksPerThread, weight / kMaxTaskWeight);
    return std::clamp<uint64_t>(weight / workspace.tuning().min_task_items, 1, wanted);
  });
}

}  // namespace

SharedPlan::SharedPlan(Workspace& workspace, const std::string& name, std::span<const Rule> rules,
                       const Facts& facts, uint64_t weight)
    : workspace_(workspace),
      rules_(rules),
      facts_(facts),
      shared_(workspace.job(), name, CountTasks(workspace, name, weight), Planner::kMemoryBytes) {}

void SharedPlan::ForEachShare(size_t task, const Work& work) {
  const uint64_t tasks = shared_.stage.tasks;
  const uint64_t least_weight = workspace_.tuning().min_task_items / 8 + 1;
  uint64_t next_task = 0;
  for (const Piece& piece : Pieces()) {
    const uint64_t count =
        std::clamp<uint64_t>(std::min(piece.weight / least_weight, piece.rows), 1, tasks);
    // A task that takes the same part of each large piece meets the same ids, and drops repeats.
    const uint64_t index = count == tasks ? task : (task + tasks - next_task) % tasks;
    if (index < count) work(piece, {index, count});
    next_task = (next_task + count) % tasks;
  }
}

const std::vector<Piece>& SharedPlan::Pieces() {
  const std::lock_guard lock(mutex_);
  if (!pieces_) {
    Store store(workspace_.files(), facts_, shared_.task_bytes / 2);
    Joiner joiner(store, workspace_.job().progress(), 0);
    pieces_ = Planner(rules_, facts_, store, joiner).Plan();
  }
  return *pieces_;
}

}  // namespace ingot::infer
