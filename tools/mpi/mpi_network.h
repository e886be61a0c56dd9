#pragma once

// The ClusterNetwork of the processes that mpirun or srun started.

#include <list>
#include <string>
#include <vector>

#include "base/mutex.h"
#include "runtime/cluster/network.h"

namespace ingot {

// A process may construct this only once. An error within MPI terminates all processes.
class MpiNetwork final : public ClusterNetwork {
 public:
  MpiNetwork();
  // Waits until all processes have reached their destructors.
  ~MpiNetwork() override;

  ProcessInfo process_info() const override { return process_; }
  std::string ProcessName(size_t rank) const override;
  void Send(size_t to, std::shared_ptr<const std::string> bytes) override;
  std::optional<Packet> Receive() override;
  bool busy() override;

  // Terminates all reachable processes, without waiting for them.
  [[noreturn]] void Abort(int status);

 private:
  struct PendingSend;
  struct PendingReceive;

  // Posts a receive for each frame that another process has started to send.
  void StartReceiving() REQUIRES(mutex_);

  ProcessInfo process_;
  std::vector<std::string> hosts_;
  Mutex mutex_;
  std::list<PendingSend> pending_sends_ GUARDED_BY(mutex_);
  std::list<PendingReceive> pending_receives_ GUARDED_BY(mutex_);
  // For each sender, the frames of its current packet that have arrived so far.
  std::vector<std::string> partial_packets_ GUARDED_BY(mutex_);
};

}  // namespace ingot
