#pragma once

// A read-only SPARQL endpoint for images (docs/server.md).

#include <string>

#include "tools/serve/http/listener.h"
#include "tools/serve/server_state.h"

namespace ingot::serve {

class Server {
 public:
  // Opens the images and starts listening. Throws Error or UsageError.
  Server(const ServerOptions& options, Job& job);

  const ServerState& state() const { return state_; }
  // The URL of the web page.
  std::string url() const;
  // The URL of the repository's SPARQL endpoint.
  std::string UrlOf(const Repository& repository) const;
  // Whether only this machine can connect.
  bool loopback() const { return listener_.loopback(); }

  // Serves requests until the job is asked to stop.
  void Run();

 private:
  ServerState state_;
  http::Listener listener_;
};

}  // namespace ingot::serve
