#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/executor.h"

namespace ingot {

// Carries bytes between the ranks of a job, in order between any two. Thread-safe.
class Network {
 public:
  struct Packet {
    size_t from = 0;
    std::string bytes;
  };

  virtual ~Network() = default;

  virtual Seat seat() const = 0;
  // For messages: "rank 3 on node17".
  virtual std::string NameOf(size_t rank) const = 0;

  // Neither waits for the other side. Bytes move only during calls of Receive and of `busy`.
  virtual void Send(size_t to, std::shared_ptr<const std::string> bytes) = 0;
  virtual std::optional<Packet> Receive() = 0;
  // Whether a packet is part of the way out, or in.
  virtual bool busy() = 0;
};

}  // namespace ingot
