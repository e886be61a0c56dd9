#pragma once

// The accept loop of the HTTP server.

#include <cstdint>
#include <functional>
#include <string>

#include "base/memory_account.h"
#include "tools/serve/http/response_writer.h"

namespace ingot::http {

// Listens on a TCP socket, and serves each connection on its own thread.
class Listener {
 public:
  // Starts listening. `host` is an address or a name of this machine, and port 0 selects a free
  // port. Throws Error on failure.
  Listener(const std::string& host, uint16_t port);
  Listener(const Listener&) = delete;
  ~Listener();

  // The bound address and port, such as "127.0.0.1:7200" or "[::1]:7200".
  const std::string& authority() const { return authority_; }
  // Whether only this machine can connect.
  bool loopback() const { return loopback_; }

  // Serves requests until `keep_running`, which is called at least ten times a second, returns
  // false. Running requests then have kGraceSeconds to finish. Clients beyond `max_connections`
  // wait in the listen queue. `memory` and `timeout_seconds` are passed to each Connection.
  void Serve(const Handler& handler, size_t max_connections, MemoryAccount& memory,
             double timeout_seconds, const std::function<bool()>& keep_running);

 private:
  int socket_ = -1;
  std::string authority_;
  bool loopback_ = false;
};

}  // namespace ingot::http
