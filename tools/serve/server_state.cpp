#include "tools/serve/server_state.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot::serve {

ServerState::ServerState(ServerOptions server_options, Job& server_job)
    : options(std::move(server_options)),
      job(server_job),
      budget(DivideMemory(job.memory(), options.max_queries)),
      memory_pool(budget.pool_bytes),
      query_slots(budget.max_queries) {
  const auto cache = std::make_shared<BlockCache>(budget.cache_bytes);
  for (const std::string& argument : options.images) {
    const Repository& added = repositories.emplace_back(argument, job, cache);
    const Repository& first = *std::ranges::find(repositories, added.id(), &Repository::id);
    if (&first == &added) continue;
    throw UsageError(
        fmt::format("{0} and {1} both have the id \"{2}\". Rename one, as in: {2}-2={1}",
                    first.path(), added.path(), added.id()));
  }
}

}  // namespace ingot::serve
