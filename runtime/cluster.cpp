#include "runtime/cluster.h"

#include <algorithm>

#include "base/error.h"
#include "base/mutex.h"

namespace ingot {

Cluster::NoCollectiveCalls::NoCollectiveCalls(std::atomic<bool>& in_collective_call)
    : in_collective_call_(in_collective_call) {
  CHECK(!in_collective_call_);
  in_collective_call_ = true;
}

Cluster::Cluster(Job& job, Executor* executor)
    : job_(job),
      local_executor_(job.files()),
      executor_(executor != nullptr ? *executor : local_executor_),
      process_(executor_.process_info()) {}

Cluster::ResourceSummary Cluster::local_resources() const {
  return {job_.threads().count(), job_.threads().count(), job_.memory()};
}

void Cluster::GatherResources() {
  Mutex mutex;
  ResourceSummary all;
  const auto report = [&](const RpcCall& call) { call(ToRecord(local_resources())); };
  const auto accumulate = [&](size_t, const std::string& request, bool) {
    const auto one = FromRecord<ResourceSummary>(request);
    const MutexLock lock(mutex);
    all = {all.total_threads + one.total_threads, std::min(all.min_threads, one.min_threads),
           std::min(all.min_memory, one.min_memory)};
    return std::string();
  };
  RunCollective("gather the resources", {report, accumulate});
  gathered_ = RunOnRoot<ResourceSummary>("broadcast the resources", [&] { return all; });
}

void Cluster::RunOnRoot(const std::string& name, const std::function<void()>& work) {
  RunOnRoot<bool>(name, [&] {
    work();
    return true;
  });
}

std::string Cluster::Broadcast(const std::string& name,
                               const std::function<std::string()>& compute) {
  CHECK(!in_collective_call_);
  return executor_.Broadcast(name, compute);
}

void Cluster::RunCollective(const std::string& name, const CollectiveWork& work) {
  const NoCollectiveCalls scope(in_collective_call_);
  executor_.RunCollective(name, work, job_.progress());
}

}  // namespace ingot
