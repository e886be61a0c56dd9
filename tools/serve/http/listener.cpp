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
#include "tools/serve/http/session.h"

namespace ingot::http {
namespace {

constexpr int kTickMilliseconds = 100;
constexpr int kPauseMilliseconds = 5;
constexpr size_t kConnectionStackBytes = 512 * kKiB;

void Pause() { poll(nullptr, 0, kPauseMilliseconds); }

// Returns -1, with errno set, if that fails.
int ListenOn(const addrinfo& address) {
  const int handle = socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (handle < 0) return -1;
  // So that a restart need not wait for the last server's connections to time out.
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

std::string AuthorityOf(int handle) {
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

// The connections that are open. The destructor ends them.
class Connections {
 public:
  Connections(const Handler& handler, MemoryAccount& memory, double timeout_seconds)
      : handler_(handler), memory_(memory), timeout_seconds_(timeout_seconds) {}

  ~Connections() {
    notices_.stopping = true;
    for (const Stopwatch grace; Count() > 0 && grace.seconds() < kGraceSeconds;) Pause();
    notices_.stopped = true;
  }

  size_t Count() {
    threads_.remove_if([](const Thread& thread) { return thread.finished(); });
    return threads_.size();
  }

  void set_crowded(bool crowded) { notices_.crowded = crowded; }

  // False, with `handle` closed, if there is no thread for it.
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
    Connection connection(handle, notices_, memory_, timeout_seconds_);
    try {
      ServeConnection(connection, handler_);
    } catch (const std::exception&) {
      connection.Break();  // Such as for lack of memory. The other clients go on.
    }
  }

  const Handler& handler_;
  MemoryAccount& memory_;
  double timeout_seconds_;
  Notices notices_;
  std::list<Thread> threads_;
};

}  // namespace

Listener::Listener(const std::string& host, uint16_t port) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    throw Error(fmt::format("cannot listen on \"{}\": {}. Give --bind an address of this machine.",
                            host, gai_strerror(code)));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, freeaddrinfo);
  int code = 0;
  for (; found != nullptr && socket_ < 0 && code != EADDRINUSE; found = found->ai_next) {
    socket_ = ListenOn(*found);
    if (socket_ < 0) code = errno;
  }
  if (socket_ < 0) {
    throw Error(fmt::format("cannot listen on {}, port {}: {}. Give another {}.", host, port,
                            std::generic_category().message(code),
                            code == EADDRINUSE || code == EACCES ? "--port" : "--bind"));
  }
  authority_ = AuthorityOf(socket_);
  loopback_ = authority_.starts_with("127.") || authority_.starts_with("[::1]") ||
              authority_.starts_with("[::ffff:127.");
}

Listener::~Listener() {
  if (socket_ >= 0) close(socket_);
}

void Listener::Serve(const Handler& handler, size_t max_connections, MemoryAccount& memory,
                     double timeout_seconds, const std::function<bool()>& go_on) {
  Connections connections(handler, memory, timeout_seconds);
  while (go_on()) {
    pollfd watched{socket_, POLLIN, 0};
    const bool waiting = poll(&watched, 1, kTickMilliseconds) > 0;
    const bool room = connections.Count() < max_connections;
    const int handle = waiting && room ? accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC) : -1;
    const bool crowded = waiting && (handle < 0 || !connections.Add(handle));
    connections.set_crowded(crowded);
    if (crowded) Pause();
  }
  close(std::exchange(socket_, -1));
}

}  // namespace ingot::http
