#pragma once

// The Executor of the root process (rank 0), which coordinates the worker processes.

#include <atomic>
#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/executor.h"
#include "base/mutex.h"
#include "runtime/cluster/background_io.h"
#include "runtime/cluster/message_pump.h"

namespace ingot {

class RootExecutor final : public Executor {
 public:
  RootExecutor(ClusterNetwork& network, FileSystem& files, double timeout_seconds);

  ProcessInfo process_info() const override { return network_.process_info(); }
  std::string Broadcast(const std::string& name,
                        const std::function<std::string()>& compute) override;
  void RunCollective(const std::string& name, const CollectiveWork& work,
                     Progress& progress) override;
  void Sync(const std::vector<std::string>& paths) override;
  void Remove(const std::vector<std::string>& paths) override;
  double parallel_seconds() const override;

  // Shuts the worker processes down, wherever they are in the job. Returns the highest status that
  // one of them passed to WorkerExecutor::Finish, or nothing if a process was lost.
  std::optional<int> Finish();

 private:
  using Message = cluster::Message;

  size_t worker_count() const { return process_info().process_count - 1; }
  // Waits until all worker processes have reached the barrier `name`. Throws if one never will.
  void WaitAtBarrier(const std::string& name);
  // Ends a collective call: sends `value` or the call's error to all, and returns or throws it.
  std::string SendResult(std::string value);
  // Retains the first error of a collective call. Any later error replaces an Interrupted.
  void RecordError(std::exception_ptr error) EXCLUDES(mutex_);
  void SetCurrentWork(const CollectiveWork* work, Progress* progress);
  std::string HandleRequest(const CollectiveWork& work, size_t rank, const std::string& request);
  // Calls `work.on_tick` periodically until the collective call ends.
  void RunTicks(const CollectiveWork& work);

  void OnMessage(size_t from, Message message);
  void Respond(size_t from, const Message& request) REQUIRES(work_mutex_);
  void SendHeartbeat();
  void OnPeerLost(size_t rank, const std::string& reason);
  std::map<size_t, std::vector<std::string>> GroupByWriter(
      const std::vector<std::string>& paths) const;
  // Passes a kSync or kRemove message to the BackgroundIo of `rank`, which may be the root.
  void RequestIo(size_t rank, Message::Kind kind, const std::vector<std::string>& paths);

  ClusterNetwork& network_;
  // For each Broadcast in progress, outermost first: whether kRunCompute has been sent.
  std::vector<bool> workers_computing_;
  double collective_seconds_ = 0;
  std::atomic<uint64_t> coordination_nanoseconds_ = 0;

  // Held while a message is handled, so that RunCollective cannot return while its arguments are in
  // use. It is acquired before `mutex_`.
  Mutex work_mutex_;
  const CollectiveWork* work_ GUARDED_BY(work_mutex_) = nullptr;
  Progress* progress_ GUARDED_BY(work_mutex_) = nullptr;

  Mutex sync_mutex_;  // Serializes calls of Sync.
  Mutex mutex_;
  ConditionVariable changed_;
  std::map<size_t, Message> barrier_arrivals_ GUARDED_BY(mutex_);
  std::exception_ptr call_error_ GUARDED_BY(mutex_);   // Fails the current collective call.
  std::exception_ptr fatal_error_ GUARDED_BY(mutex_);  // Fails every later collective call too.
  bool ticking_ GUARDED_BY(mutex_) = false;
  std::set<size_t> syncing_ranks_ GUARDED_BY(mutex_);
  std::exception_ptr sync_error_ GUARDED_BY(mutex_);
  std::map<size_t, std::exception_ptr> lost_ranks_ GUARDED_BY(mutex_);
  std::map<size_t, int> exit_statuses_ GUARDED_BY(mutex_);

  // These come last, because their threads use the members above.
  cluster::BackgroundIo background_io_;
  cluster::MessagePump pump_;
};

}  // namespace ingot
