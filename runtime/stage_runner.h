#pragma once

// Runs the stages of a job on the threads of all its processes.
//
// A job is written as if nothing ever failed: as a series of stages, each a list of tasks that read
// files, write new ones and return a value. When the job is resumed, a completed task is not run
// again, and its recorded value is returned. Threads and memory may differ between attempts, so a
// stage's division into tasks must follow from earlier values alone, or be fixed with Memoize.
//
// A task may run on any process, so its only effects are its value and its files. Code outside
// tasks and Cluster::RunOnRoot writes no files.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/executor.h"
#include "base/job.h"
#include "base/record.h"
#include "runtime/checkpointer.h"
#include "runtime/cluster.h"
#include "runtime/scratch_space.h"
#include "runtime/task.h"

namespace ingot {

struct Stage {
  std::string name;    // Must be unique within the job.
  std::string phase;   // For progress and the report. If empty, the caller reports the progress.
  std::string detail;  // For progress.
  size_t tasks = 0;
  size_t workers = SIZE_MAX;  // The maximum number of concurrent tasks in this process.
};

// Every function is a collective call (cluster.h), so none may be called from a task.
class StageRunner {
 public:
  StageRunner(Job& job, Cluster& cluster, ScratchSpace& scratch, Checkpointer& checkpointer)
      : job_(job), cluster_(cluster), scratch_(scratch), checkpointer_(checkpointer) {}

  // Calls `run(index, task)` for each task that has no record yet, and returns the values of all
  // tasks. Takes checkpoints when they are due. Throws Interrupted if a stop is requested.
  template <class Value>
  std::vector<Value> Run(const Stage& stage, const std::function<Value(size_t, Task&)>& run) {
    return Decode<Value>(
        RunEncoded(stage, [&](size_t index, Task& task) { return ToRecord(run(index, task)); }));
  }

  // Like Run, but the results are not journaled. The tasks' files pass to the root's `owner`.
  template <class Value>
  std::vector<Value> RunUnjournaled(const Stage& stage, Task& owner,
                                    const std::function<Value(size_t, Task&)>& run) {
    return Decode<Value>(RunUnjournaledEncoded(
        stage, owner, [&](size_t index, Task& task) { return ToRecord(run(index, task)); }));
  }

  // Runs a stage whose tasks cannot be listed in advance. The caller records its results. Unlike
  // Cluster::RunCollective, this keeps ScratchSpace::bytes up to date on the worker processes.
  void RunDynamic(const std::string& name, const CollectiveWork& work);

  // Returns the recorded value of `key`. If there is none, records and returns the result of
  // `compute` on the root. `compute` may run stages.
  template <class Value>
  Value Memoize(const std::string& key, const std::function<Value()>& compute) {
    return FromRecord<Value>(MemoizeEncoded(key, [&] { return ToRecord(compute()); }));
  }

  // Returns the result of the root's Checkpointer::Find on every process.
  template <class Value>
  std::optional<Value> Lookup(const std::string& key) const {
    return cluster_.RunOnRoot<std::optional<Value>>("look up " + key,
                                                    [&] { return checkpointer_.Find<Value>(key); });
  }

  // Declares that no later task needs these files, so that they can be deleted. Ignores files that
  // are already released, and files that no task of this job created.
  void ReleaseFiles(const std::vector<std::string>& paths);

 private:
  using EncodedTask = std::function<std::string(size_t, Task&)>;
  using ResultHandler = std::function<void(size_t index, std::string value, TaskFiles files)>;

  template <class Value>
  static std::vector<Value> Decode(std::vector<std::string> encoded) {
    std::vector<Value> values;
    values.reserve(encoded.size());
    for (std::string& bytes : encoded)
      values.push_back(FromRecord<Value>(std::exchange(bytes, {})));
    return values;
  }

  std::vector<std::string> RunEncoded(const Stage& stage, const EncodedTask& run);
  std::vector<std::string> RunUnjournaledEncoded(const Stage& stage, Task& owner,
                                                 const EncodedTask& run);
  std::string MemoizeEncoded(const std::string& key, const std::function<std::string()>& compute);
  // Runs the tasks in the root's `pending` list, and calls `on_result` on the root for each.
  void RunTasks(const Stage& stage, const std::vector<size_t>& pending, const EncodedTask& run,
                const ResultHandler& on_result);

  Job& job_;
  Cluster& cluster_;
  ScratchSpace& scratch_;
  Checkpointer& checkpointer_;
};

}  // namespace ingot
