#include "tools/serve/server.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <atomic>

#include "base/machine.h"
#include "base/table/block_cache.h"
#include "tools/serve/http/limits.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

constexpr uint64_t kMaxConnections = 1000;
// More queries run than there are cores, so that a few slow ones do not delay the fast ones.
constexpr size_t kQueriesPerCore = 2;
constexpr size_t kMinDefaultQueries = 8;
// The memory that a query uses without reserving it: its stack and its result writer's buffers.
constexpr uint64_t kUnreservedQueryBytes = kMiB;
constexpr uint64_t kMinQueryBytes = 4 * kMiB;
constexpr uint64_t kMaxSlotBytes = kGiB;

// `queries` is the requested concurrency, or zero for the default.
// Requires: `memory_bytes` comes from Job::memory(), which guarantees a workable minimum.
ServerBudget DivideMemory(uint64_t memory_bytes, size_t queries) {
  if (queries == 0) queries = std::max(kQueriesPerCore * AvailableCores(), kMinDefaultQueries);
  ServerBudget budget;
  budget.cache_bytes = BlockCacheBytesFor(memory_bytes);
  budget.max_connections =
      std::min({kMaxConnections, memory_bytes / 4 / http::kConnectionBytes, MaxOpenFiles() / 2});
  const uint64_t rest =
      memory_bytes - budget.cache_bytes - budget.max_connections * http::kConnectionBytes;
  budget.max_queries = std::clamp<uint64_t>(rest / 2 / kMinQueryBytes, 1, queries);
  const uint64_t slot_bytes = std::min(rest / 2 / budget.max_queries, kMaxSlotBytes);
  budget.query_bytes = slot_bytes - kUnreservedQueryBytes;
  budget.pool_bytes = rest - budget.max_queries * slot_bytes;
  return budget;
}

std::list<Repository> OpenRepositories(const std::vector<std::string>& images, Job& job,
                                       uint64_t cache_bytes) {
  const auto cache = std::make_shared<BlockCache>(cache_bytes);
  std::list<Repository> repositories;
  for (const std::string& argument : images) {
    const Repository& added = repositories.emplace_back(argument, job, cache);
    const Repository& first = *std::ranges::find(repositories, added.id(), &Repository::id);
    if (&first == &added) continue;
    throw UsageError(
        fmt::format("{0} and {1} both have the id \"{2}\". Rename one, as in: {2}-2={1}",
                    first.path(), added.path(), added.id()));
  }
  return repositories;
}

// By default, glibc's malloc creates up to eight arenas per core. Memory that one query frees in
// one arena would then be unavailable to the next query in another.
void LimitMallocArenas([[maybe_unused]] const Server& server) {
#ifdef __GLIBC__
  constexpr uint64_t kBytesPerArena = 256 * kMiB;
  const uint64_t arenas = server.job.memory_limit() / kBytesPerArena;
  mallopt(M_ARENA_MAX,
          static_cast<int>(std::clamp<uint64_t>(arenas, 1, server.budget.max_queries)));
#endif
}

}  // namespace

Server::Server(ServerOptions server_options, Job& server_job)
    : options(std::move(server_options)),
      job(server_job),
      budget(DivideMemory(job.memory(), options.max_queries)),
      memory_pool(budget.pool_bytes),
      query_slots(budget.max_queries),
      repositories(OpenRepositories(options.images, job, budget.cache_bytes)),
      listener(options.host, options.port) {}

void Server::Run() {
  LimitMallocArenas(*this);
  std::atomic<bool> handled_request = false;
  const http::Handler handler = [&](const http::Request& request, http::ResponseWriter& response) {
    HandleRequest(*this, request, response);
    handled_request = true;
  };
  const double timeout =
      options.timeout_seconds > 0 ? options.timeout_seconds : kDefaultTimeoutSeconds;
  Stopwatch since_cleanup;
  listener.Serve(handler, budget.max_connections, memory_pool, timeout, [&] {
    if (since_cleanup.seconds() > 1) {
      // Without this check, an idle server would keep the deleted files of a replaced image open.
      for (Repository& repository : repositories) repository.Current();
      if (handled_request.exchange(false)) ReturnFreedMemory();
      since_cleanup.Restart();
    }
    return !job.progress().stop_requested();
  });
}

}  // namespace ingot::serve
