#pragma once

// The messages between the root and the worker processes, and the thread that receives them and
// detects lost processes by their missing heartbeats.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/mutex.h"
#include "base/thread.h"
#include "runtime/cluster/network.h"
#include "runtime/serialized_error.h"

namespace ingot::cluster {

// A process that has sent nothing for this long is considered lost.
inline constexpr double kDefaultTimeoutSeconds = 300;

// A collective call starts with a barrier of the same name. If the worker processes run code in it,
// it ends with a second barrier, whose name has this prefix.
inline constexpr const char* kEndBarrierPrefix = "finish: ";

struct Message {
  enum class Kind : uint8_t {
    kHeartbeat,
    // A worker process sends these to the root.
    kBarrier,   // The sender has reached the barrier that `body` names.
    kRequest,   // `body` is the argument of an RpcCall.
    kSyncDone,  // The reply to kSync.
    kExit,      // The last message. `number` is the sender's exit status after a signal.
    // The root sends these to a worker process.
    kResult,      // Releases a barrier, with the value or the error of the collective call.
    kRunCompute,  // The current Broadcast makes collective calls, so all must run its function.
    kResponse,    // The reply to kRequest.
    kSync,        // `body` lists files to sync.
    kRemove,      // `body` lists files to remove.
    kShutdown,    // The last message.
  };

  Kind kind = Kind::kHeartbeat;
  uint64_t number = 0;  // Pairs a response with its request.
  std::string body;
  std::optional<SerializedError> error;
  Progress::Counts counts;
  bool stop = false;  // The sender has been asked to stop.

  bool is_last() const { return kind == Kind::kExit || kind == Kind::kShutdown; }
  // Returns `body`, or throws `error` if there is one.
  std::string BodyOrThrow() &&;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.number, self.body, self.error, self.counts, self.stop);
  }
};

// A blocking MPI call keeps a core busy, so the pump's thread polls the network and sleeps in
// between, for longer when it is idle. The peers of the root are all worker processes, and the only
// peer of a worker process is the root. Thread-safe.
class MessagePump {
 public:
  // The handlers are called on the pump's thread, and must not throw.
  struct Handlers {
    std::function<void(size_t from, Message message)> on_message;
    // This is called a few times a second, and must send a message to each peer.
    std::function<void()> send_heartbeat;
    std::function<void(size_t peer, const std::string& reason)> on_peer_lost;
  };

  MessagePump(ClusterNetwork& network, double timeout_seconds, Handlers handlers);
  ~MessagePump();

  void Start();
  // Send and SendToPeers do nothing once kExit or kShutdown has been sent.
  void Send(size_t to, const Message& message) { Send(to, to + 1, message); }
  void SendToPeers(const Message& message) { Send(first_peer_, end_peer_, message); }

 private:
  void Send(size_t first, size_t end, const Message& message);
  void Run();
  // Returns whether any message other than a heartbeat arrived.
  bool DeliverMessages();
  void SendHeartbeatAndCheckPeers();

  ClusterNetwork& network_;
  const double timeout_seconds_;
  const Handlers handlers_;
  const size_t first_peer_;
  const size_t end_peer_;
  // Only the pump's thread uses the next two members. Silence is measured in heartbeats rather than
  // in time, so that suspending the entire job does not cause a timeout.
  std::vector<uint64_t> missed_heartbeats_;
  bool any_peer_lost_ = false;

  Mutex mutex_;
  ConditionVariable wake_;
  bool sent_since_poll_ GUARDED_BY(mutex_) = false;
  bool sent_last_ GUARDED_BY(mutex_) = false;
  bool stopping_ GUARDED_BY(mutex_) = false;
  std::optional<Thread> thread_;
};

}  // namespace ingot::cluster
