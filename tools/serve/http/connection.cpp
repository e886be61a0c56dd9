#include "tools/serve/http/connection.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "tools/serve/http/limits.h"
#include "tools/serve/http/request.h"

namespace ingot::http {
namespace {

constexpr int kPollMilliseconds = 100;
constexpr size_t kBufferBytes = 8 * kKiB;
// A request's text is held in a string that doubles as it grows, and once more decoded.
constexpr uint64_t kCopies = 3;
// This much of a request is part of kConnectionBytes.
constexpr uint64_t kOrdinaryRequestBytes = 24 * kKiB;
// With room for the framing of a body in chunks.
constexpr uint64_t kMaxRequestBytes = kMaxUrlBytes + kMaxHeaderBytes + 2 * kMaxBodyBytes;
// A client that is in the middle of a series of requests is not cut off to make room.
constexpr double kCrowdedIdleSeconds = 1;
// A client that only shut its sending side looks like one that left, and still gets a quick answer.
constexpr double kHalfClosedSeconds = 0.25;
constexpr double kDrainSeconds = 5;

bool WouldBlock() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Connection::Connection(int socket, const Notices& notices, MemoryAccount& memory)
    : socket_(socket), notices_(notices), buffer_(kBufferBytes, '\0'), memory_(memory) {
  // Otherwise a body waits 40 ms for the client to acknowledge the headers.
  const int on = 1;
  setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

Connection::~Connection() { close(socket_); }

bool Connection::Ready(short events) const {
  pollfd watched{socket_, events, 0};
  return poll(&watched, 1, kPollMilliseconds) > 0;
}

bool Connection::Receive() {
  const ssize_t size = recv(socket_, buffer_.data(), buffer_.size(), MSG_DONTWAIT);
  unread_ = {buffer_.data(), static_cast<size_t>(std::max<ssize_t>(size, 0))};
  return size > 0 || (size < 0 && WouldBlock());
}

bool Connection::AwaitRequest() {
  memory_.Release();
  read_bytes_ = held_bytes_ = 0;
  for (const Stopwatch idle; unread_.empty();) {
    if (Ready(POLLIN)) {
      if (!Receive()) return false;
    } else if (notices_.stopping ||
               idle.seconds() > (notices_.crowded ? kCrowdedIdleSeconds : kIdleSeconds)) {
      return false;
    }
  }
  since_request_.Restart();
  return true;
}

void Connection::RequireInput() {
  while (unread_.empty()) {
    if (notices_.stopped) throw Refusal(kUnavailable, "The server is stopping.");
    if (since_request_.seconds() > kTransferSeconds) {
      throw Refusal(kRequestTimeout,
                    fmt::format("The request did not arrive within {} s.", kTransferSeconds));
    }
    if (Ready(POLLIN) && !Receive()) throw Refusal(kBadRequest, "The request is incomplete.");
  }
}

void Connection::Hold(uint64_t bytes) {
  const uint64_t before = std::max(held_bytes_, kOrdinaryRequestBytes);
  held_bytes_ += bytes;
  if (held_bytes_ <= before || memory_.Add(held_bytes_ - before)) return;
  throw Refusal(kContentTooLarge,
                "The server has too little memory free for a request of this size. Send a shorter "
                "one, or give the server a higher --memory.");
}

size_t Connection::Read(std::span<char> into) {
  RequireInput();
  const size_t size = unread_.copy(into.data(), into.size());
  unread_.remove_prefix(size);
  if ((read_bytes_ += size) > kMaxRequestBytes) {
    throw Refusal(kContentTooLarge, "The request is too large.");
  }
  Hold(kCopies * size);
  return size;
}

std::optional<std::string> Connection::ReadLine(size_t limit) {
  std::string line;
  while (!line.ends_with('\n')) {
    RequireInput();
    const size_t size = std::min(unread_.find('\n'), unread_.size() - 1) + 1;
    if (line.size() + size > limit) return std::nullopt;
    line.resize(line.size() + size);
    Read(std::span(line).last(size));
  }
  line.resize(line.size() - (line.ends_with("\r\n") ? 2 : 1));
  return line;
}

bool Connection::Write(std::string_view bytes) {
  for (const Stopwatch waiting; !bytes.empty();) {
    const ssize_t size = send(socket_, bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (size >= 0) {
      bytes.remove_prefix(static_cast<size_t>(size));
    } else if (!WouldBlock() || notices_.stopped || waiting.seconds() > kTransferSeconds) {
      return false;
    } else {
      Ready(POLLOUT);
    }
  }
  return true;
}

bool Connection::Abandoned() const {
  if (notices_.stopped) return true;
  pollfd watched{socket_, POLLRDHUP, 0};
  return since_request_.seconds() > kHalfClosedSeconds && poll(&watched, 1, 0) > 0;
}

void Connection::Drain() {
  memory_.Release();
  shutdown(socket_, SHUT_WR);
  for (const Stopwatch draining; draining.seconds() < kDrainSeconds && !notices_.stopped;) {
    if (Ready(POLLIN) && !Receive()) return;
  }
}

void Connection::Break() const {
  const linger reset{1, 0};
  setsockopt(socket_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
}

}  // namespace ingot::http
