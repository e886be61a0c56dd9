#pragma once

#include <list>
#include <mutex>
#include <vector>

#include "runtime/cluster/network.h"

namespace ingot {

// The ranks that mpirun or srun started. A process has one in its life. An error of MPI itself
// ends all ranks.
class MpiNetwork final : public Network {
 public:
  MpiNetwork();
  // Waits for the same on all other ranks.
  ~MpiNetwork() override;

  Seat seat() const override { return seat_; }
  std::string NameOf(size_t rank) const override;
  void Send(size_t to, std::shared_ptr<const std::string> bytes) override;
  std::optional<Packet> Receive() override;
  bool busy() override;

  // Ends all ranks that can be reached, without waiting for any.
  [[noreturn]] void Abort(int status);

 private:
  struct Sending;
  struct Receiving;

  // Starts to receive all that other ranks have begun to send. Requires the lock.
  void StartReceiving();

  Seat seat_;
  std::vector<std::string> hosts_;
  std::mutex mutex_;
  std::list<Sending> sendings_;
  std::list<Receiving> receivings_;
  std::vector<std::string> arriving_;  // From each rank, the fragments of a packet so far.
};

}  // namespace ingot
