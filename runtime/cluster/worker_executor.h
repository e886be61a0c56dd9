#pragma once

// The Executor of every process other than the root.

#include <atomic>
#include <cstdint>
#include <deque>
#include <exception>
#include <map>
#include <string>

#include "base/error.h"
#include "base/executor.h"
#include "base/mutex.h"
#include "runtime/cluster/background_io.h"
#include "runtime/cluster/message_pump.h"

namespace ingot {

// Once the root has ended the job or is lost, collective calls throw Interrupted.
class WorkerExecutor final : public Executor {
 public:
  WorkerExecutor(ClusterNetwork& network, FileSystem& files, double timeout_seconds);

  ProcessInfo process_info() const override { return network_.process_info(); }
  std::string Broadcast(const std::string& name,
                        const std::function<std::string()>& compute) override;
  void RunCollective(const std::string& name, const CollectiveWork& work,
                     Progress& progress) override;
  // Sync and Remove are root-only.
  void Sync(const std::vector<std::string>&) override { CHECK(false); }
  void Remove(const std::vector<std::string>&) override { CHECK(false); }
  double parallel_seconds() const override { return 0; }

  // Reports the `error` that ended the job in this process, if any, and waits until the root shuts
  // the job down. Then sends `signal_status` to the root. Throws Error if the root is lost.
  void Finish(const std::exception_ptr& error, int signal_status);

 private:
  using Message = cluster::Message;

  void SendBarrier(const std::string& name, const std::exception_ptr& error);
  // Arrives at the barrier `name`, and returns the root's kResult or kRunCompute.
  Message WaitAtBarrier(const std::string& name, const std::exception_ptr& error = nullptr);
  std::string CallRoot(const std::string& request);
  void SetProgress(Progress* progress);
  // Adds this process's progress to `message`, and its name to any error.
  void Send(Message message) EXCLUDES(mutex_);
  void OnMessage(Message message);
  // `lost_reason` is empty for an orderly shutdown.
  void OnShutdown(std::string lost_reason);

  ClusterNetwork& network_;
  std::atomic<uint64_t> request_count_ = 0;

  Mutex mutex_;
  ConditionVariable changed_;
  Progress* progress_ GUARDED_BY(mutex_) = nullptr;  // Set during RunCollective.
  std::deque<Message> barrier_replies_ GUARDED_BY(mutex_);
  std::map<uint64_t, Message> responses_ GUARDED_BY(mutex_);
  bool shut_down_ GUARDED_BY(mutex_) = false;
  std::string lost_reason_ GUARDED_BY(mutex_);

  // These come last, because their threads use the members above.
  cluster::BackgroundIo background_io_;
  cluster::MessagePump pump_;
};

}  // namespace ingot
