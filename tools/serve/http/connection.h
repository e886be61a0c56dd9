#pragma once

#include <atomic>
#include <string>
#include <string_view>

#include "base/memory_account.h"
#include "base/stopwatch.h"
#include "tools/serve/http/reply.h"

namespace ingot::http {

// What the listener tells all connections.
struct Notices {
  std::atomic<bool> crowded = false;   // Others wait for a place, so take no further request.
  std::atomic<bool> stopping = false;  // Take no further request.
  std::atomic<bool> stopped = false;   // Give up the one in hand.
};

// The buffered socket of one client, with the limits on how much it sends and how long it takes.
// One thread uses it at a time.
class Connection {
 public:
  // Owns `socket`. Large requests take their memory from `memory`. A slow client holds nothing that
  // others need for longer than `timeout_seconds`.
  Connection(int socket, const Notices& notices, MemoryAccount& memory, double timeout_seconds);
  Connection(const Connection&) = delete;
  ~Connection();

  // Forgets the last request, and waits for the first byte of the next. False if none will come.
  bool AwaitRequest();
  // How long the current request waited for its connection to be accepted.
  double queued_seconds() const { return queued_seconds_; }
  // Whether the answer in hand should be the last.
  bool ShouldEnd() const { return notices_.crowded || notices_.stopping; }

  // The bytes that were received and not yet consumed.
  std::string_view input() const { return std::string_view(input_).substr(consumed_); }
  // These three throw Refusal if the request ends early, or exceeds a limit of time or memory.
  void ReceiveMore();
  void Consume(size_t bytes);
  // Counts memory that the request holds beyond its own bytes.
  void Hold(uint64_t bytes);

  void Queue(std::string_view bytes) { output_ += bytes; }
  // Sends what is queued. False if the client has left or takes too long. If `check` throws, the
  // rest stays queued.
  [[nodiscard]] bool Flush(const LagCheck& check = {});
  // Whether there is no point in working on the request any more.
  bool Abandoned() const;

  // Reads and drops what the client still sends. Closing on that would destroy the answer.
  void Drain();
  // Makes the close an error for the client, where it would look like the end of an answer.
  void Break() const;

 private:
  // Waits a short while for one of poll's `events`.
  bool Ready(short events) const;
  // Appends to the input. False at its end.
  bool Receive();
  // The time that the client has to send a request: `usual`, or less while others wait.
  double SendingLimit(double usual) const;
  // The time that the client may keep the server waiting while its request has borrowed memory.
  double BorrowingLimit() const;

  int socket_;
  const Notices& notices_;
  double timeout_seconds_;
  double queued_seconds_ = 0;
  std::string input_;
  size_t consumed_ = 0;
  std::string output_;

  Stopwatch since_request_;
  double lag_seconds_ = 0;
  uint64_t read_bytes_ = 0;
  uint64_t held_bytes_ = 0;
  MemoryReservation memory_;
};

}  // namespace ingot::http
