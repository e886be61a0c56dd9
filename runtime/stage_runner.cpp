#include "runtime/stage_runner.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <tuple>

#include "base/machine.h"
#include "base/mutex.h"

namespace ingot {
namespace {

// A thread sends the result of its last task with its request for the next one.
struct TaskResult {
  uint64_t index = 0;
  std::string value;
  TaskFiles files;

  static auto Fields(auto& self) { return std::tie(self.index, self.value, self.files); }
};

// Assigns the numbers below `count` in order. The first `preassigned_per_process` numbers for each
// process are assigned round-robin, so that the process that asks first does not get all tasks of a
// small stage. Thread-safe.
class TaskQueue {
 public:
  TaskQueue(size_t count, size_t processes, size_t preassigned_per_process)
      : count_(count),
        preassigned_(std::min(count, processes * preassigned_per_process)),
        next_(preassigned_),
        next_by_rank_(processes) {
    std::iota(next_by_rank_.begin(), next_by_rank_.end(), 0);
  }

  std::optional<size_t> Next(size_t rank) {
    const MutexLock lock(mutex_);
    size_t& own = next_by_rank_[rank];
    if (own < preassigned_) return std::exchange(own, own + next_by_rank_.size());
    return next_ < count_ ? std::optional(next_++) : std::nullopt;
  }

 private:
  const size_t count_;
  const size_t preassigned_;
  Mutex mutex_;
  size_t next_ GUARDED_BY(mutex_);
  std::vector<size_t> next_by_rank_ GUARDED_BY(mutex_);
};

}  // namespace

std::vector<std::string> StageRunner::RunEncoded(const Stage& stage, const EncodedTask& run) {
  const auto key = [&](size_t index) { return Checkpointer::TaskKey(stage.name, index); };
  std::vector<size_t> pending;
  for (size_t i = 0; cluster_.is_root() && i < stage.tasks; ++i) {
    if (!checkpointer_.FindEncoded(key(i))) pending.push_back(i);
  }
  if (!pending.empty()) checkpointer_.set_current_stage(stage.name);
  RunTasks(stage, pending, run, [&](size_t index, std::string value, TaskFiles files) {
    Task task(scratch_);
    task.AdoptFiles(std::move(files));
    checkpointer_.Record(key(index), std::move(value), task);
    if (!stage.phase.empty()) job_.progress().Advance(1);
    // With several processes, `on_tick` takes the checkpoints, so that no response is delayed.
    if (cluster_.process_count() == 1) checkpointer_.CheckpointIfDue();
  });
  return cluster_.RunOnRoot<std::vector<std::string>>("end " + stage.name, [&] {
    std::vector<std::string> values;
    values.reserve(stage.tasks);
    for (size_t i = 0; i < stage.tasks; ++i) values.push_back(*checkpointer_.FindEncoded(key(i)));
    return values;
  });
}

std::vector<std::string> StageRunner::RunUnjournaledEncoded(const Stage& stage, Task& owner,
                                                            const EncodedTask& run) {
  std::vector<size_t> all(stage.tasks);
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::string> values(stage.tasks);
  RunTasks(stage, all, run, [&](size_t index, std::string value, TaskFiles files) {
    values[index] = std::move(value);
    owner.AdoptFiles(std::move(files));
    if (!stage.phase.empty()) job_.progress().Advance(1);
  });
  return cluster_.RunOnRoot<std::vector<std::string>>("end " + stage.name,
                                                      [&] { return std::move(values); });
}

void StageRunner::RunTasks(const Stage& stage, const std::vector<size_t>& pending,
                           const EncodedTask& run, const ResultHandler& on_result) {
  Progress& progress = job_.progress();
  if (!stage.phase.empty() && !pending.empty()) {
    progress.BeginPhase(stage.phase, stage.tasks, stage.detail);
    progress.Skip(stage.tasks - pending.size());
  }
  const size_t max_tasks = cluster_.is_root() ? pending.size() : stage.tasks;
  std::atomic<bool> failed_locally = false;
  const auto run_thread = [&](const RpcCall& call) {
    for (std::optional<TaskResult> result;;) {
      const auto index = FromRecord<std::optional<uint64_t>>(call(ToRecord(result)));
      if (!index || failed_locally) return;
      progress.ThrowIfStopRequested();
      Task task(scratch_);
      std::string value = run(*index, task);
      result = {*index, std::move(value), task.TakeFiles()};
    }
  };
  const auto run_process = [&](const RpcCall& call) {
    if (max_tasks > 0) ReturnFreedMemory();
    const size_t workers =
        std::min({max_tasks, std::max<size_t>(stage.workers, 1), job_.threads().count()});
    job_.threads().ForEach(workers, workers, [&](size_t, size_t) {
      try {
        run_thread(call);
      } catch (...) {
        failed_locally = true;
        throw;
      }
    });
  };
  const size_t processes = cluster_.process_count();
  TaskQueue queue(pending.size(), processes, processes == 1 ? 0 : cluster_.min_threads());
  const auto handle_request = [&](size_t rank, const std::string& request, bool failed) {
    if (auto result = FromRecord<std::optional<TaskResult>>(request)) {
      on_result(result->index, std::move(result->value), std::move(result->files));
    }
    const std::optional<size_t> next = failed ? std::nullopt : queue.Next(rank);
    return ToRecord(next ? std::optional<uint64_t>(pending[*next]) : std::nullopt);
  };
  RunDynamic(fmt::format("run {} tasks of {}", stage.tasks, stage.name),
             {run_process, handle_request, [this] { checkpointer_.CheckpointIfDue(); }});
}

void StageRunner::RunDynamic(const std::string& name, const CollectiveWork& work) {
  if (cluster_.process_count() == 1) return cluster_.RunCollective(name, work);
  // Each response also carries the job's disk usage, which decides when files are written back.
  using Response = std::pair<std::string, uint64_t>;
  const auto run = [&](const RpcCall& call) {
    work.run([&](const std::string& request) {
      auto response = FromRecord<Response>(call(request));
      if (!cluster_.is_root()) scratch_.set_recorded_bytes(response.second);
      return std::move(response.first);
    });
  };
  const auto handle_request = [&](size_t rank, const std::string& request, bool failed) {
    return ToRecord(Response{work.handle_request(rank, request, failed), scratch_.bytes()});
  };
  cluster_.RunCollective(name, {run, handle_request, work.on_tick});
}

std::string StageRunner::MemoizeEncoded(const std::string& key,
                                        const std::function<std::string()>& compute) {
  return cluster_.Broadcast("memoize " + key, [&] {
    if (!cluster_.is_root()) return compute();
    if (std::optional<std::string> known = checkpointer_.FindEncoded(key)) return std::move(*known);
    std::string value = compute();
    checkpointer_.Record(key, value);
    return value;
  });
}

void StageRunner::ReleaseFiles(const std::vector<std::string>& paths) {
  // The collective call also waits for the processes that are still reading the files.
  cluster_.RunOnRoot("release files", [&] { checkpointer_.ReleaseFiles(paths); });
}

}  // namespace ingot
