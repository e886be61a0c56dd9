#include "tools/serve/http/connection.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>

#include "tools/serve/http/limits.h"

namespace ingot::http {
namespace {

constexpr int kPollMilliseconds = 100;
// A request is stored in a string that doubles as it grows, and a second time in decoded form.
constexpr uint64_t kMemoryPerRequestByte = 3;
// A request may use this much memory without a reservation, because kConnectionBytes covers it.
constexpr uint64_t kUnreservedRequestBytes = 24 * kKiB;
// The body counts twice, to allow for the overhead of chunked encoding.
constexpr uint64_t kMaxRequestBytes = kMaxUrlBytes + kMaxHeaderBytes + 2 * kMaxBodyBytes;
// The receive timeout while the listener is saturated. Time in the listen queue is subtracted, down
// to the minimum. Otherwise a long queue of silent clients would take minutes to clear.
constexpr double kSaturatedTimeoutSeconds = 1;
constexpr int kMinSaturatedTimeoutMilliseconds = 50;
// A client that has shut down only its sending side looks like one that has disconnected.
// Disconnection is ignored for this long, so that such a client still gets a quick response.
constexpr double kHalfClosedSeconds = 0.25;
constexpr double kDrainSeconds = 5;

bool WouldBlock() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Connection::Connection(int socket, const ListenerState& listener, MemoryAccount& memory,
                       double timeout_seconds)
    : socket_(socket), listener_(listener), timeout_seconds_(timeout_seconds), memory_(&memory) {
  // Without TCP_NODELAY, the body waits 40 ms for the client to acknowledge the headers.
  const int on = 1;
  setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  // Nothing has been sent yet, so tcpi_last_data_sent is the time since the handshake.
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(socket_, IPPROTO_TCP, TCP_INFO, &info, &size);
  queued_seconds_ = info.tcpi_last_data_sent / 1000.0;
}

Connection::~Connection() { close(socket_); }

bool Connection::Poll(short events) const {
  pollfd descriptor{socket_, events, 0};
  return poll(&descriptor, 1,
              listener_.saturated ? kMinSaturatedTimeoutMilliseconds : kPollMilliseconds) > 0;
}

bool Connection::Receive() {
  char buffer[8 * kKiB];
  const ssize_t size = recv(socket_, buffer, sizeof buffer, MSG_DONTWAIT);
  if (size <= 0) return size < 0 && WouldBlock();
  input_.erase(0, std::exchange(consumed_, 0)).append(buffer, static_cast<size_t>(size));
  return true;
}

double Connection::ReceiveTimeout(double normal_seconds) const {
  if (!listener_.saturated) return normal_seconds;
  return std::max(std::min(kSaturatedTimeoutSeconds, timeout_seconds_ / 2) - queued_seconds_,
                  kMinSaturatedTimeoutMilliseconds / 1000.0);
}

double Connection::BorrowTimeout() const {
  return request_memory_bytes_ > kUnreservedRequestBytes ? std::max(timeout_seconds_, 1.0)
                                                         : HUGE_VAL;
}

bool Connection::AwaitRequest() {
  if (read_bytes_ > 0) queued_seconds_ = 0;
  memory_.ShrinkTo(0);
  output_.shrink_to_fit();
  read_bytes_ = request_memory_bytes_ = 0;
  lag_seconds_ = 0;
  for (const Stopwatch idle; input().empty();) {
    if (Poll(POLLIN)) {
      if (!Receive()) return false;
    } else if (listener_.stopping || idle.seconds() > ReceiveTimeout(kIdleSeconds)) {
      return false;
    }
  }
  since_request_.Restart();
  return true;
}

void Connection::ReceiveMore() {
  for (const size_t before = input().size();; Poll(POLLIN)) {
    if (listener_.aborted) throw HttpError(kUnavailable, "The server is stopping.");
    if (!Receive()) throw HttpError(kBadRequest, "The request is incomplete.");
    if (input().size() > before) return;
    const double limit = std::min(ReceiveTimeout(kTransferSeconds), BorrowTimeout());
    if (since_request_.seconds() > limit) {
      throw HttpError(kRequestTimeout, fmt::format("The request did not arrive within {}.",
                                                   FormatDuration(limit + queued_seconds_)));
    }
  }
}

void Connection::Consume(size_t bytes) {
  consumed_ += bytes;
  read_bytes_ += bytes;
  if (read_bytes_ > kMaxRequestBytes)
    throw HttpError(kContentTooLarge, "The request is too large.");
  Reserve(kMemoryPerRequestByte * bytes);
}

void Connection::Reserve(uint64_t bytes) {
  const uint64_t before = std::max(request_memory_bytes_, kUnreservedRequestBytes);
  request_memory_bytes_ += bytes;
  if (request_memory_bytes_ <= before || memory_.TryAdd(request_memory_bytes_ - before)) return;
  throw HttpError(kContentTooLarge,
                  "The server does not have enough free memory for a request of this size. Send a "
                  "smaller request, or increase the server's --memory.");
}

bool Connection::Flush(const LagCheck& check) {
  for (const Stopwatch flushing; !output_.empty();) {
    const ssize_t size = send(socket_, output_.data(), output_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (size >= 0) {
      output_.erase(0, static_cast<size_t>(size));
      lag_seconds_ =
          std::max(lag_seconds_ - static_cast<double>(size) / kMinReadBytesPerSecond, 0.0);
      continue;
    }
    if (!WouldBlock() || listener_.aborted || flushing.seconds() > kTransferSeconds ||
        lag_seconds_ > BorrowTimeout() ||
        (listener_.saturated && lag_seconds_ > std::min(timeout_seconds_, kTransferSeconds) / 2)) {
      return false;
    }
    if (check) check(lag_seconds_);
    const Stopwatch waiting;
    Poll(POLLOUT);
    lag_seconds_ += waiting.seconds();
  }
  return true;
}

bool Connection::IsCancelled() const {
  if (listener_.aborted) return true;
  pollfd descriptor{socket_, POLLRDHUP, 0};
  return since_request_.seconds() > kHalfClosedSeconds && poll(&descriptor, 1, 0) > 0;
}

void Connection::Drain() {
  memory_.ShrinkTo(0);
  shutdown(socket_, SHUT_WR);
  const double start = since_request_.seconds();
  while (since_request_.seconds() < ReceiveTimeout(start + kDrainSeconds) && !listener_.aborted) {
    consumed_ = input_.size();
    if (Poll(POLLIN) && !Receive()) return;
  }
}

void Connection::ResetOnClose() const {
  const linger reset{1, 0};
  setsockopt(socket_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
}

}  // namespace ingot::http
