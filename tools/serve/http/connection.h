#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/stopwatch.h"
#include "tools/serve/reservation.h"

namespace ingot::http {

// What the listener tells all connections.
struct Notices {
  std::atomic<bool> crowded = false;   // Others wait for a place, so take no further request.
  std::atomic<bool> stopping = false;  // Take no further request.
  std::atomic<bool> stopped = false;   // Give up the one in hand.
};

// The socket of one client, with the limits on how much it sends and how long it takes. One thread
// uses it at a time.
class Connection {
 public:
  // Owns `socket`. Large requests take their memory from `memory`.
  Connection(int socket, const Notices& notices, MemoryAccount& memory);
  Connection(const Connection&) = delete;
  ~Connection();

  // Forgets the last request, and waits for the first byte of the next. False if none will come.
  bool AwaitRequest();
  // Whether the answer in hand should be the last.
  bool ShouldEnd() const { return notices_.crowded || notices_.stopping; }

  // These three throw Refusal if the request ends early, or passes a limit of time or memory.
  size_t Read(std::span<char> into);
  // Without its line break. Empty if it is longer than `limit`.
  std::optional<std::string> ReadLine(size_t limit);
  // Counts memory that the request holds beyond its own bytes.
  void Hold(uint64_t bytes);

  // False if the client has left or takes too long.
  [[nodiscard]] bool Write(std::string_view bytes);
  // Whether there is no point in working on the request any more.
  bool Abandoned() const;

  // Reads and drops what the client still sends. Closing on that would destroy the answer.
  void Drain();
  // Makes the close an error for the client, where it would look like the end of an answer.
  void Break() const;

  int socket() const { return socket_; }

 private:
  // Waits a short while for one of poll's `events`.
  bool Ready(short events) const;
  // Refills the buffer. False at the end of the input.
  bool Receive();
  void RequireInput();

  int socket_;
  const Notices& notices_;
  std::string buffer_;
  std::string_view unread_;

  Stopwatch since_request_;
  uint64_t read_bytes_ = 0;
  uint64_t held_bytes_ = 0;
  Reservation memory_;
};

}  // namespace ingot::http
