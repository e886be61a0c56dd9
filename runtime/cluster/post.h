#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/cluster/network.h"
#include "runtime/relayed_error.h"

namespace ingot {

// A rank that has sent nothing for this long counts as lost.
inline constexpr double kDefaultPatienceSeconds = 300;

// Before the name of a step in which the ranks work, it names the meeting that ends that step.
inline constexpr const char* kFinishOf = "finish: ";

// What rank 0 and another rank say to each other.
struct Message {
  enum class Kind : uint8_t {
    kBeat,
    // To rank 0.
    kArrive,  // At the step that the body names.
    kAsk,
    kSynced,
    kGoodbye,  // The last. Its number is the rank's exit status after a signal.
    // From rank 0.
    kOutcome,  // Of a step.
    kJoinIn,   // The step under way takes steps itself.
    kAnswer,
    kSync,
    kRemove,
    kEnd,  // The last.
  };

  Kind kind = Kind::kBeat;
  uint64_t number = 0;  // Pairs a reply with its request.
  std::string body;
  std::optional<RelayedError> error;
  Progress::Counts counts;
  bool stop = false;  // The sender has been asked to stop.

  // The body. Throws the error, if there is one.
  std::string Open() &&;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.number, self.body, self.error, self.counts, self.stop);
  }
};

// A rank's one thread on the network. MPI's own waiting keeps a core busy, so this looks for
// messages between sleeps, which grow longer while nothing happens. Thread-safe.
class Post {
 public:
  // All are called on its thread, and don't throw.
  struct Handlers {
    std::function<void(size_t from, Message message)> receive;
    std::function<void()> beat;  // A few times a second. Must send something to each peer.
    std::function<void(size_t peer, const std::string& why)> lose;
  };

  // The peers of rank 0 are all the others, and theirs is rank 0.
  Post(Network& network, double patience_seconds, Handlers handlers);
  ~Post();

  void Start();
  // Neither does anything once a last message has been sent.
  void Send(size_t to, const Message& message) { Send(to, to + 1, message); }
  void SendToPeers(const Message& message) { Send(first_peer_, end_peer_, message); }

 private:
  void Send(size_t first, size_t end, const Message& message);
  void Run();
  // Returns whether anything but beats came.
  bool Deliver();
  void Beat();

  Network& network_;
  const double patience_seconds_;
  const Handlers handlers_;
  const size_t first_peer_;
  const size_t end_peer_;
  // Counted in beats, so that the time for which a whole job is suspended does not count.
  std::vector<uint64_t> silent_beats_;
  bool lost_any_ = false;

  std::mutex mutex_;
  std::condition_variable wake_;
  bool sent_ = false;
  bool closed_ = false;
  bool ending_ = false;
  std::thread thread_;
};

}  // namespace ingot
