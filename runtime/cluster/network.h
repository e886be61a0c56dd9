#pragma once

// The transport between the processes of a job. tools/mpi implements it with MPI, and tests
// implement it with threads.

#include <memory>
#include <optional>
#include <string>

#include "base/executor.h"

namespace ingot {

// Packets between any two processes arrive in the order in which they were sent. Thread-safe.
class ClusterNetwork {
 public:
  struct Packet {
    size_t from = 0;
    std::string bytes;
  };

  virtual ~ClusterNetwork() = default;

  virtual ProcessInfo process_info() const = 0;
  // Returns a name for error messages, such as "rank 3 on node17".
  virtual std::string ProcessName(size_t rank) const = 0;

  // Send and Receive do not block. Transfers advance only during calls of Receive and `busy`.
  virtual void Send(size_t to, std::shared_ptr<const std::string> bytes) = 0;
  virtual std::optional<Packet> Receive() = 0;
  // Returns whether a packet is partly sent or partly received.
  virtual bool busy() = 0;
};

}  // namespace ingot
