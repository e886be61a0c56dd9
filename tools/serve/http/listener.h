#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "base/memory_account.h"
#include "tools/serve/http/reply.h"

namespace ingot::http {

// A listening socket, and a thread for each of its connections.
class Listener {
 public:
  // `host` is an address or a name of this machine. Port 0 takes a free one. Clients may connect
  // from now on. Throws Error.
  Listener(const std::string& host, uint16_t port);
  Listener(const Listener&) = delete;
  ~Listener();

  // Such as "127.0.0.1:7200" or "[::1]:7200".
  const std::string& authority() const { return authority_; }
  // Whether only this machine can connect.
  bool loopback() const { return loopback_; }

  // Serves until `go_on`, which is called about ten times a second, returns false. The requests in
  // hand then have kGraceSeconds to end. Connections beyond `max_connections` wait their turn.
  // `memory` and `timeout_seconds` are for each Connection.
  void Serve(const Handler& handler, size_t max_connections, MemoryAccount& memory,
             double timeout_seconds, const std::function<bool()>& go_on);

 private:
  int socket_ = -1;
  std::string authority_;
  bool loopback_ = false;
};

}  // namespace ingot::http
