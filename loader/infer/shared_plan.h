#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string>

#include "loader/infer/levels.h"
#include "loader/infer/planner.h"

namespace ingot::infer {

// The plan of a large round, dealt out among the tasks of a stage. Each process makes it for
// itself, when a task first needs it. Thread-safe.
class SharedPlan {
 public:
  using Work = std::function<void(const Piece&, Share)>;

  // `weight` is about that of the plan. Requires: `rules` and `facts` outlive this.
  SharedPlan(Workspace& workspace, const std::string& name, std::span<const Rule> rules,
             const Facts& facts, uint64_t weight);

  const Stage& stage() const { return shared_.stage; }
  uint64_t task_bytes() const { return shared_.task_bytes; }

  // Calls `work` with each share of `task`, in the order of the plan.
  void ForEachShare(size_t task, const Work& work);

 private:
  const std::vector<Piece>& Pieces();

  Workspace& workspace_;
  std::span<const Rule> rules_;
  const Facts& facts_;
  SharedStage shared_;
  std::mutex mutex_;
  std::optional<std::vector<Piece>> pieces_;
};

}  // namespace ingot::infer
