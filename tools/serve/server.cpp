#include "tools/serve/server.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>

#include "base/machine.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

// By default, glibc's malloc creates up to eight arenas per core. Memory that one query frees in
// one arena would then be unavailable to the next query in another.
void LimitMallocArenas([[maybe_unused]] const ServerState& server) {
#ifdef __GLIBC__
  constexpr uint64_t kBytesPerArena = 256 * kMiB;
  const uint64_t arenas = server.job.memory_limit() / kBytesPerArena;
  mallopt(M_ARENA_MAX,
          static_cast<int>(std::clamp<uint64_t>(arenas, 1, server.budget.max_queries)));
#endif
}

}  // namespace

Server::Server(const ServerOptions& options, Job& job)
    : state_(options, job), listener_(options.host, options.port) {}

std::string Server::url() const { return "http://" + listener_.authority() + "/"; }

std::string Server::UrlOf(const Repository& repository) const {
  return EndpointUrl(listener_.authority(), repository);
}

void Server::Run() {
  LimitMallocArenas(state_);
  std::atomic<bool> handled_request = false;
  const http::Handler handler = [&](const http::Request& request, http::ResponseWriter& response) {
    HandleRequest(state_, listener_, request, response);
    handled_request = true;
  };
  const double configured = state_.options.timeout_seconds;
  const double timeout = configured > 0 ? configured : kDefaultTimeoutSeconds;
  Stopwatch since_cleanup;
  listener_.Serve(handler, state_.budget.max_connections, state_.memory_pool, timeout, [&] {
    if (since_cleanup.seconds() > 1) {
      // Without this check, an idle server would keep the deleted files of a replaced image open.
      for (Repository& repository : state_.repositories) repository.Current();
      if (handled_request.exchange(false)) ReturnFreedMemory();
      since_cleanup.Restart();
    }
    return !state_.job.progress().stop_requested();
  });
}

}  // namespace ingot::serve
