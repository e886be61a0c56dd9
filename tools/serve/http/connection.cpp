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
// A request's text is held in a string that doubles as it grows, and once more decoded.
constexpr uint64_t kCopies = 3;
// This much of a request is part of kConnectionBytes.
constexpr uint64_t kOrdinaryRequestBytes = 24 * kKiB;
// With room for the framing of a body in chunks.
constexpr uint64_t kMaxRequestBytes = kMaxUrlBytes + kMaxHeaderBytes + 2 * kMaxBodyBytes;
// The time to send a request while others wait for a connection. The time in the listen queue
// counts, down to the minimum, or a long queue of silent clients would take minutes to clear.
constexpr double kCrowdedSeconds = 1;
constexpr int kMinCrowdedMilliseconds = 50;
// A client that only shut its sending side looks like one that left, and still gets a quick answer.
constexpr double kHalfClosedSeconds = 0.25;
constexpr double kDrainSeconds = 5;

bool WouldBlock() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Connection::Connection(int socket, const Notices& notices, MemoryAccount& memory,
                       double timeout_seconds)
    : socket_(socket), notices_(notices), timeout_seconds_(timeout_seconds), memory_(&memory) {
  // Otherwise a body waits 40 ms for the client to acknowledge the headers.
  const int on = 1;
  setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  // Nothing has been sent yet, so this is the time since the handshake.
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(socket_, IPPROTO_TCP, TCP_INFO, &info, &size);
  queued_seconds_ = info.tcpi_last_data_sent / 1000.0;
}

Connection::~Connection() { close(socket_); }

bool Connection::Ready(short events) const {
  pollfd watched{socket_, events, 0};
  return poll(&watched, 1, notices_.crowded ? kMinCrowdedMilliseconds : kPollMilliseconds) > 0;
}

bool Connection::Receive() {
  char buffer[8 * kKiB];
  const ssize_t size = recv(socket_, buffer, sizeof buffer, MSG_DONTWAIT);
  if (size <= 0) return size < 0 && WouldBlock();
  input_.erase(0, std::exchange(consumed_, 0)).append(buffer, static_cast<size_t>(size));
  return true;
}

double Connection::SendingLimit(double usual) const {
  if (!notices_.crowded) return usual;
  return std::max(std::min(kCrowdedSeconds, timeout_seconds_ / 2) - queued_seconds_,
                  kMinCrowdedMilliseconds / 1000.0);
}

double Connection::BorrowingLimit() const {
  return held_bytes_ > kOrdinaryRequestBytes ? std::max(timeout_seconds_, 1.0) : HUGE_VAL;
}

bool Connection::AwaitRequest() {
  if (read_bytes_ > 0) queued_seconds_ = 0;
  memory_.ShrinkTo(0);
  output_.shrink_to_fit();
  read_bytes_ = held_bytes_ = 0;
  lag_seconds_ = 0;
  for (const Stopwatch idle; input().empty();) {
    if (Ready(POLLIN)) {
      if (!Receive()) return false;
    } else if (notices_.stopping || idle.seconds() > SendingLimit(kIdleSeconds)) {
      return false;
    }
  }
  since_request_.Restart();
  return true;
}

void Connection::ReceiveMore() {
  for (const size_t before = input().size();; Ready(POLLIN)) {
    if (notices_.stopped) throw Refusal(kUnavailable, "The server is stopping.");
    if (!Receive()) throw Refusal(kBadRequest, "The request is incomplete.");
    if (input().size() > before) return;
    const double limit = std::min(SendingLimit(kTransferSeconds), BorrowingLimit());
    if (since_request_.seconds() > limit) {
      throw Refusal(kRequestTimeout, fmt::format("The request did not arrive within {}.",
                                                 FormatDuration(limit + queued_seconds_)));
    }
  }
}

void Connection::Consume(size_t bytes) {
  consumed_ += bytes;
  read_bytes_ += bytes;
  if (read_bytes_ > kMaxRequestBytes) throw Refusal(kContentTooLarge, "The request is too large.");
  Hold(kCopies * bytes);
}

void Connection::Hold(uint64_t bytes) {
  const uint64_t before = std::max(held_bytes_, kOrdinaryRequestBytes);
  held_bytes_ += bytes;
  if (held_bytes_ <= before || memory_.TryAdd(held_bytes_ - before)) return;
  throw Refusal(kContentTooLarge,
                "The server has too little memory free for a request of this size. Send a shorter "
                "one, or give the server a higher --memory.");
}

bool Connection::Flush(const LagCheck& check) {
  for (const Stopwatch flushing; !output_.empty();) {
    const ssize_t size = send(socket_, output_.data(), output_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (size >= 0) {
      output_.erase(0, static_cast<size_t>(size));
      lag_seconds_ =
          std::max(lag_seconds_ - static_cast<double>(size) / kPromptBytesPerSecond, 0.0);
      continue;
    }
    if (!WouldBlock() || notices_.stopped || flushing.seconds() > kTransferSeconds ||
        lag_seconds_ > BorrowingLimit() ||
        (notices_.crowded && lag_seconds_ > std::min(timeout_seconds_, kTransferSeconds) / 2)) {
      return false;
    }
    if (check) check(lag_seconds_);
    const Stopwatch waiting;
    Ready(POLLOUT);
    lag_seconds_ += waiting.seconds();
  }
  return true;
}

bool Connection::Abandoned() const {
  if (notices_.stopped) return true;
  pollfd watched{socket_, POLLRDHUP, 0};
  return since_request_.seconds() > kHalfClosedSeconds && poll(&watched, 1, 0) > 0;
}

void Connection::Drain() {
  memory_.ShrinkTo(0);
  shutdown(socket_, SHUT_WR);
  const double start = since_request_.seconds();
  while (since_request_.seconds() < SendingLimit(start + kDrainSeconds) && !notices_.stopped) {
    consumed_ = input_.size();
    if (Ready(POLLIN) && !Receive()) return;
  }
}

void Connection::Break() const {
  const linger reset{1, 0};
  setsockopt(socket_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
}

}  // namespace ingot::http
