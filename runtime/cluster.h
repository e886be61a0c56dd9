#pragma once

// The processes that do a job, and the collective calls between them.
//
// Every process runs all of the job's code. A collective call must be made by all processes in the
// same order, from one thread, and an exception on one process is thrown on all. Only Cluster and
// StageRunner have collective calls. Making one inside RunOnRoot or RunCollective, and so inside a
// task, fails a CHECK even with a single process.

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <tuple>
#include <vector>

#include "base/executor.h"
#include "base/job.h"
#include "base/record.h"

namespace ingot {

class Cluster {
 public:
  // With a null `executor`, the cluster consists of this process alone.
  Cluster(Job& job, Executor* executor);

  size_t rank() const { return process_.rank; }
  size_t process_count() const { return process_.process_count; }
  bool is_root() const { return rank() == 0; }

  // Collective. Gathers the values that the next three functions return.
  void GatherResources();
  // The sum and the minimum of the processes' thread counts, and the minimum of their Job::memory.
  // They are the same on every process, so that all arrive at the same plan.
  size_t total_threads() const { return resources().total_threads; }
  size_t min_threads() const { return resources().min_threads; }
  uint64_t min_memory() const { return resources().min_memory; }

  // Collective. Runs `work` on the root while the worker processes wait.
  void RunOnRoot(const std::string& name, const std::function<void()>& work);
  // Collective. Runs `compute` on the root, and returns its result on every process.
  template <class Value>
  Value RunOnRoot(const std::string& name, const std::function<Value()>& compute) {
    if (process_count() == 1) {
      const NoCollectiveCalls scope(in_collective_call_);
      return compute();
    }
    return FromRecord<Value>(Broadcast(name, [&] {
      const NoCollectiveCalls scope(in_collective_call_);
      return ToRecord(compute());
    }));
  }

  // Collective. Returns the result of `compute` on the root. Unlike the function given to
  // RunOnRoot, `compute` may make collective calls, in which case it runs on every process.
  std::string Broadcast(const std::string& name, const std::function<std::string()>& compute);
  // Collective. Runs `work` on every process, and serves their requests on the root.
  void RunCollective(const std::string& name, const CollectiveWork& work);

  // SyncFiles and RemoveFiles are root-only and thread-safe. Each file is handled by the process
  // that wrote it. RemoveFiles may return before the files are gone.
  void SyncFiles(const std::vector<std::string>& paths) { executor_.Sync(paths); }
  void RemoveFiles(const std::vector<std::string>& paths) { executor_.Remove(paths); }

 private:
  struct ResourceSummary {
    uint64_t total_threads = 0;
    uint64_t min_threads = UINT64_MAX;
    uint64_t min_memory = UINT64_MAX;

    static auto Fields(auto& self) {
      return std::tie(self.total_threads, self.min_threads, self.min_memory);
    }
  };

  // Makes every collective call fail a CHECK until the end of the scope.
  class NoCollectiveCalls {
   public:
    explicit NoCollectiveCalls(std::atomic<bool>& in_collective_call);
    NoCollectiveCalls(const NoCollectiveCalls&) = delete;
    ~NoCollectiveCalls() { in_collective_call_ = false; }

   private:
    std::atomic<bool>& in_collective_call_;
  };

  ResourceSummary local_resources() const;
  ResourceSummary resources() const { return process_count() == 1 ? local_resources() : gathered_; }

  Job& job_;
  LocalExecutor local_executor_;
  Executor& executor_;
  const ProcessInfo process_;
  ResourceSummary gathered_;
  std::atomic<bool> in_collective_call_ = false;  // Only CHECKs read this.
};

}  // namespace ingot
