#include "tools/serve/server.h"

#include "base/machine.h"
#include "tools/serve/routes.h"

namespace ingot {

Server::Server(const ServerOptions& options, Job& job)
    : service_(options, job), listener_(options.host, options.port) {}

std::string Server::url() const { return "http://" + listener_.authority() + "/"; }

std::string Server::UrlOf(const Repository& repository) const {
  return EndpointUrl(listener_.authority(), repository);
}

void Server::Run() {
  const http::Handler handler = [this](const http::Request& request, http::Reply& reply) {
    Route(service_, listener_, request, reply);
  };
  Stopwatch since_tidying;
  listener_.Serve(handler, service_.budget.connections, service_.lender, [&] {
    if (since_tidying.seconds() > 1) {
      // Without a request, the files of a replaced image would keep their room on the disk.
      for (Repository& repository : service_.repositories) repository.Current();
      ReturnFreedMemory();
      since_tidying.Restart();
    }
    return !service_.job.progress().stop_requested();
  });
}

}  // namespace ingot
