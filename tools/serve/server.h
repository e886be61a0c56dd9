#pragma once

// A read-only SPARQL endpoint for images (docs/server.md).

#include <string>

#include "tools/serve/http/listener.h"
#include "tools/serve/service.h"

namespace ingot {

class Server {
 public:
  // Opens the images and the port. Throws Error, and UsageError.
  Server(const ServerOptions& options, Job& job);

  const Service& service() const { return service_; }
  // Of the page.
  std::string url() const;
  std::string UrlOf(const Repository& repository) const;
  // Whether only this machine can connect.
  bool loopback() const { return listener_.loopback(); }

  // Answers requests until the job is asked to stop.
  void Run();

 private:
  Service service_;
  http::Listener listener_;
};

}  // namespace ingot
