#include "tools/serve/http/listener.h"

#include <fmt/core.h>
#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <list>
#include <memory>
#include <system_error>

#include "base/thread.h"
#include "tools/serve/http/limits.h"
#include "tools/serve/http/serve_connection.h"

namespace ingot::http {
namespace {

constexpr int kAcceptPollMilliseconds = 100;
constexpr int kBriefSleepMilliseconds = 5;
constexpr size_t kConnectionStackBytes = 512 * kKiB;

void SleepBriefly() { poll(nullptr, 0, kBriefSleepMilliseconds); }

// Returns a listening socket, or -1 with errno set.
int ListenOn(const addrinfo& address) {
  const int handle = socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (handle < 0) return -1;
  // SO_REUSEADDR lets a restarted server bind before its old connections have timed out.
  const int on = 1;
  setsockopt(handle, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (bind(handle, address.ai_addr, address.ai_addrlen) == 0 && listen(handle, SOMAXCONN) == 0) {
    return handle;
  }
  const int code = errno;
  close(handle);
  errno = code;
  return -1;
}

std::string LocalAuthority(int handle) {
  sockaddr_storage storage{};
  auto* const address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  char host[NI_MAXHOST] = "";
  char port[NI_MAXSERV] = "";
  getsockname(handle, address, &size);
  getnameinfo(address, size, host, sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
  return storage.ss_family == AF_INET6 ? fmt::format("[{}]:{}", host, port)
                                       : fmt::format("{}:{}", host, port);
}

// The open connections, each on its own thread. The destructor closes them after a grace period.
class ConnectionSet {
 public:
  ConnectionSet(const Handler& handler, MemoryAccount& memory, double timeout_seconds)
      : handler_(handler), memory_(memory), timeout_seconds_(timeout_seconds) {}

  ~ConnectionSet() {
    state_.stopping = true;
    for (const Stopwatch grace; Count() > 0 && grace.seconds() < kGraceSeconds;) SleepBriefly();
    state_.aborted = true;
  }

  size_t Count() {
    threads_.remove_if([](const Thread& thread) { return thread.finished(); });
    return threads_.size();
  }

  void set_saturated(bool saturated) { state_.saturated = saturated; }

  // Returns false, and closes `handle`, if no thread can be started for the connection.
  bool Add(int handle) {
    try {
      threads_.emplace_back([this, handle] { Run(handle); }, kConnectionStackBytes);
      return true;
    } catch (const Error&) {
      close(handle);
      return false;
    }
  }

 private:
  void Run(int handle) {
    Connection connection(handle, state_, memory_, timeout_seconds_);
    try {
      ServeConnection(connection, handler_);
    } catch (const std::exception&) {
      connection.ResetOnClose();  // A failure such as std::bad_alloc must not affect other clients.
    }
  }

  const Handler& handler_;
  MemoryAccount& memory_;
  double timeout_seconds_;
  ListenerState state_;
  std::list<Thread> threads_;
};

}  // namespace

Listener::Listener(const std::string& host, uint16_t port) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    throw Error(
        fmt::format("cannot listen on \"{}\": {}. Set --bind to an address of this machine.", host,
                    gai_strerror(code)));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, freeaddrinfo);
  int code = 0;
  for (; found != nullptr && socket_ < 0 && code != EADDRINUSE; found = found->ai_next) {
    socket_ = ListenOn(*found);
    if (socket_ < 0) code = errno;
  }
  if (socket_ < 0) {
    throw Error(fmt::format("cannot listen on {}, port {}: {}. Use a different {}.", host, port,
                            std::generic_category().message(code),
                            code == EADDRINUSE || code == EACCES ? "--port" : "--bind"));
  }
  authority_ = LocalAuthority(socket_);
  loopback_ = authority_.starts_with("127.") || authority_.starts_with("[::1]") ||
              authority_.starts_with("[::ffff:127.");
}

Listener::~Listener() {
  if (socket_ >= 0) close(socket_);
}

void Listener::Serve(const Handler& handler, size_t max_connections, MemoryAccount& memory,
                     double timeout_seconds, const std::function<bool()>& keep_running) {
  ConnectionSet connections(handler, memory, timeout_seconds);
  while (keep_running()) {
    pollfd descriptor{socket_, POLLIN, 0};
    const bool waiting = poll(&descriptor, 1, kAcceptPollMilliseconds) > 0;
    const bool has_capacity = connections.Count() < max_connections;
    const int handle =
        waiting && has_capacity ? accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC) : -1;
    const bool saturated = waiting && (handle < 0 || !connections.Add(handle));
    connections.set_saturated(saturated);
    if (saturated) SleepBriefly();
  }
  close(std::exchange(socket_, -1));
}

}  // namespace ingot::http
