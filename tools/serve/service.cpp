#include "tools/serve/service.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot {

Service::Service(ServerOptions given, Job& server_job)
    : options(std::move(given)),
      job(server_job),
      budget(DivideMemory(job.memory(), options.queries)),
      lender(budget.lending_bytes),
      queries(budget.queries) {
  const auto cache = std::make_shared<BlockCache>(budget.cache_bytes);
  for (const std::string& argument : options.images) {
    const Repository& added = repositories.emplace_back(argument, job, cache);
    const Repository& first = *std::ranges::find(repositories, added.id(), &Repository::id);
    if (&first == &added) continue;
    throw UsageError(
        fmt::format("{0} and {1} both have the id \"{2}\". Give one another, as in: {2}-2={1}",
                    first.path(), added.path(), added.id()));
  }
}

}  // namespace ingot
