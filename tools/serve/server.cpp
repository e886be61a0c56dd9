#include "tools/serve/server.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>

#include "base/machine.h"
#include "tools/serve/routes.h"

namespace ingot {
namespace {

// Left alone, malloc gives the threads eight heaps for each core, and what one query frees in one
// of them is of no use to the next query in another.
void LimitHeaps([[maybe_unused]] const Service& service) {
#ifdef __GLIBC__
  constexpr uint64_t kBytesPerHeap = 256 * kMiB;
  const uint64_t heaps = service.job.memory_limit() / kBytesPerHeap;
  mallopt(M_ARENA_MAX, static_cast<int>(std::clamp<uint64_t>(heaps, 1, service.budget.queries)));
#endif
}

}  // namespace

Server::Server(const ServerOptions& options, Job& job)
    : service_(options, job), listener_(options.host, options.port) {}

std::string Server::url() const { return "http://" + listener_.authority() + "/"; }

std::string Server::UrlOf(const Repository& repository) const {
  return EndpointUrl(listener_.authority(), repository);
}

void Server::Run() {
  LimitHeaps(service_);
  std::atomic<bool> answered = false;
  const http::Handler handler = [&](const http::Request& request, http::Reply& reply) {
    Route(service_, listener_, request, reply);
    answered = true;
  };
  const double given = service_.options.timeout_seconds;
  const double timeout = given > 0 ? given : kDefaultTimeoutSeconds;
  Stopwatch since_tidying;
  listener_.Serve(handler, service_.budget.connections, service_.lender, timeout, [&] {
    if (since_tidying.seconds() > 1) {
      // Without a request, the files of a replaced image would keep their room on the disk.
      for (Repository& repository : service_.repositories) repository.Current();
      if (answered.exchange(false)) ReturnFreedMemory();
      since_tidying.Restart();
    }
    return !service_.job.progress().stop_requested();
  });
}

}  // namespace ingot
