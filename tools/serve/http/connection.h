#pragma once

// The socket of one HTTP client, and the enforcement of its size and time limits.

#include <atomic>
#include <string>
#include <string_view>

#include "base/memory_account.h"
#include "base/stopwatch.h"
#include "tools/serve/http/response_writer.h"

namespace ingot::http {

// The flags through which the listener controls all its connections.
struct ListenerState {
  std::atomic<bool> saturated = false;  // Clients are waiting for a connection to become free.
  std::atomic<bool> stopping = false;   // Connections must close after their current request.
  std::atomic<bool> aborted = false;    // Connections must abandon their current request.
};

// A buffered socket that limits how much the client sends and how long it takes. Not thread-safe.
class Connection {
 public:
  // Takes ownership of `socket`. Large requests borrow their memory from `memory`. A slow client
  // may block resources that other clients need for at most `timeout_seconds`.
  Connection(int socket, const ListenerState& listener, MemoryAccount& memory,
             double timeout_seconds);
  Connection(const Connection&) = delete;
  ~Connection();

  // Releases the previous request's memory, and waits for the first byte of the next request.
  // Returns false if the connection should be closed instead.
  bool AwaitRequest();
  // How long the current request waited for its connection to be accepted.
  double queued_seconds() const { return queued_seconds_; }
  // Whether the connection should be closed after the current response.
  bool ShouldClose() const { return listener_.saturated || listener_.stopping; }

  // The bytes that were received and not yet consumed.
  std::string_view input() const { return std::string_view(input_).substr(consumed_); }
  // ReceiveMore, Consume and Reserve throw HttpError if the request is truncated or exceeds a time,
  // size or memory limit.
  void ReceiveMore();
  void Consume(size_t bytes);
  // Reserves memory that the request needs in addition to its own bytes.
  void Reserve(uint64_t bytes);

  void Queue(std::string_view bytes) { output_ += bytes; }
  // Sends the queued bytes. Returns false if the client has disconnected or is too slow. If `check`
  // throws, the unsent bytes stay queued.
  [[nodiscard]] bool Flush(const LagCheck& check = {});
  // Whether the client has disconnected or the server has aborted all requests.
  bool IsCancelled() const;

  // Discards whatever the client is still sending. Closing a socket with unread input resets the
  // connection, and the client could then lose the response.
  void Drain();
  // Makes the close send a TCP reset, so that a truncated response does not look complete.
  void ResetOnClose() const;

 private:
  // Waits briefly for one of the poll(2) `events`. Returns whether one occurred.
  bool Poll(short events) const;
  // Appends the available bytes to the input. Returns false at the end of the stream.
  bool Receive();
  // The time allowed to receive a request: `normal_seconds`, or less if the listener is saturated.
  double ReceiveTimeout(double normal_seconds) const;
  // How long the client may keep the server waiting. Infinite unless the request borrowed memory.
  double BorrowTimeout() const;

  int socket_;
  const ListenerState& listener_;
  double timeout_seconds_;
  double queued_seconds_ = 0;
  std::string input_;
  size_t consumed_ = 0;
  std::string output_;

  Stopwatch since_request_;
  double lag_seconds_ = 0;
  uint64_t read_bytes_ = 0;
  uint64_t request_memory_bytes_ = 0;
  MemoryReservation memory_;
};

}  // namespace ingot::http
