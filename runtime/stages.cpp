// Running the tasks of a stage, on the threads of every rank (workspace.h).

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/machine.h"
#include "runtime/workspace.h"

namespace ingot {
namespace {

std::string TaskKey(const Stage& stage, size_t index) {
  return fmt::format("{}#{}", stage.name, index);
}

// What a worker hands in as it asks for its next task.
struct TaskResult {
  uint64_t index = 0;
  std::string value;
  TaskFiles files;

  static auto Fields(auto& self) { return std::tie(self.index, self.value, self.files); }
};

// Hands out the numbers below `count` in order. The first are dealt round the ranks, so that a
// stage of few tasks is not all taken by the rank that asks first. Thread-safe.
class TaskQueue {
 public:
  TaskQueue(size_t count, size_t ranks, size_t dealt_to_each)
      : count_(count), dealt_(std::min(count, ranks * dealt_to_each)), next_(dealt_), own_(ranks) {
    std::iota(own_.begin(), own_.end(), 0);
  }

  std::optional<size_t> Next(size_t rank) {
    const std::lock_guard lock(mutex_);
    if (own_[rank] < dealt_) return std::exchange(own_[rank], own_[rank] + own_.size());
    return next_ < count_ ? std::optional(next_++) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  size_t count_;
  size_t dealt_;
  size_t next_;
  std::vector<size_t> own_;
};

}  // namespace

std::vector<std::string> Workspace::RunEncoded(const Stage& stage, const EncodedTask& task) {
  std::vector<size_t> waiting;
  for (size_t i = 0; leads() && i < stage.tasks; ++i) {
    if (!ledger_->Find(TaskKey(stage, i))) waiting.push_back(i);
  }
  if (!waiting.empty()) {
    const std::lock_guard lock(mutex_);
    state_.stage = stage.name;
  }
  Distribute(stage, waiting, task, [&](size_t index, std::string value, TaskFiles files) {
    Task done(*this);
    done.Adopt(std::move(files));
    Record(TaskKey(stage, index), std::move(value), done);
    if (!stage.phase.empty()) job_.progress().Advance(1);
    // Among several ranks, another thread sees to that, so that no answer waits for it.
    if (ranks() == 1) RecoveryPointIfDue();
  });
  return Lead<std::vector<std::string>>("end " + stage.name, [&] {
    std::vector<std::string> values;
    values.reserve(stage.tasks);
    for (size_t i = 0; i < stage.tasks; ++i) values.push_back(*ledger_->Find(TaskKey(stage, i)));
    return values;
  });
}

std::vector<std::string> Workspace::ComputeEncoded(const Stage& stage, Task& owner,
                                                   const EncodedTask& task) {
  std::vector<size_t> all(stage.tasks);
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::string> values(stage.tasks);
  Distribute(stage, all, task, [&](size_t index, std::string value, TaskFiles files) {
    values[index] = std::move(value);
    owner.Adopt(std::move(files));
    if (!stage.phase.empty()) job_.progress().Advance(1);
  });
  return Lead<std::vector<std::string>>("end " + stage.name, [&] { return std::move(values); });
}

void Workspace::Distribute(const Stage& stage, const std::vector<size_t>& waiting,
                           const EncodedTask& task, const TakeResult& take) {
  Progress& progress = job_.progress();
  if (!stage.phase.empty() && !waiting.empty()) {
    progress.BeginPhase(stage.phase, stage.tasks, stage.detail);
    progress.Skip(stage.tasks - waiting.size());
  }
  const size_t tasks = leads() ? waiting.size() : stage.tasks;
  std::atomic<bool> failed_here = false;
  const auto work_on = [&](const Ask& ask) {
    for (std::optional<TaskResult> result;;) {
      const auto index = FromRecord<std::optional<uint64_t>>(ask(ToRecord(result)));
      if (!index || failed_here) return;
      progress.ThrowIfStopRequested();
      Task files(*this);
      std::string value = task(*index, files);
      result = {*index, std::move(value), files.HandOver()};
    }
  };
  const auto work = [&](const Ask& ask) {
    if (tasks > 0) ReturnFreedMemory();
    const size_t workers =
        std::min({tasks, std::max<size_t>(stage.workers, 1), job_.threads().count()});
    job_.threads().ForEach(workers, workers, [&](size_t, size_t) {
      try {
        work_on(ask);
      } catch (...) {
        failed_here = true;
        throw;
      }
    });
  };
  TaskQueue queue(waiting.size(), ranks(), ranks() == 1 ? 0 : capacity_.least_threads);
  const auto answer = [&](size_t rank, const std::string& request, bool failed) {
    if (auto result = FromRecord<std::optional<TaskResult>>(request)) {
      take(result->index, std::move(result->value), std::move(result->files));
    }
    const std::optional<size_t> next = failed ? std::nullopt : queue.Next(rank);
    return ToRecord(next ? std::optional<uint64_t>(waiting[*next]) : std::nullopt);
  };
  Together(fmt::format("run {} tasks of {}", stage.tasks, stage.name),
           {work, answer, [this] { RecoveryPointIfDue(); }});
}

void Workspace::Together(const std::string& name, const SharedWork& shared) {
  if (ranks() == 1) return executor_.Together(name, shared, job_.progress());
  CHECK(!alone_);
  // Each answer also says how much all ranks hold, which decides when files go to the disk.
  using Answer = std::pair<std::string, uint64_t>;
  const auto work = [&](const Ask& ask) {
    shared.work([&](const std::string& request) {
      Answer answer = FromRecord<Answer>(ask(request));
      leaders_bytes_ = answer.second;
      return std::move(answer.first);
    });
  };
  const auto answer = [&](size_t rank, const std::string& request, bool failed) {
    return ToRecord(Answer{shared.answer(rank, request, failed), bytes()});
  };
  executor_.Together(name, {work, answer, shared.tend}, job_.progress());
}

}  // namespace ingot
