#pragma once

#include <list>
#include <string>
#include <vector>

#include "base/job.h"
#include "base/memory_account.h"
#include "tools/serve/access.h"
#include "tools/serve/budget.h"
#include "tools/serve/repository.h"
#include "tools/serve/turnstile.h"

namespace ingot {

inline constexpr double kDefaultTimeoutSeconds = 300;

struct ServerOptions {
  std::vector<std::string> images;  // Each is IMAGE or ID=IMAGE.
  std::string host = "127.0.0.1";
  uint16_t port = 7200;  // Zero for any that is free.
  AccessRules access;
  size_t queries = 0;          // That run at once. Zero leaves it to the machine.
  double timeout_seconds = 0;  // Zero leaves it to each image, and then to the default.
  bool union_default_graph = true;
};

// What all requests share. Thread-safe.
struct Service {
  // Opens the images. Throws as Repository does, and UsageError if two have one id.
  Service(ServerOptions given, Job& server_job);

  const ServerOptions options;
  Job& job;
  const ServerBudget budget;
  MemoryAccount lender;
  Turnstile queries;
  // One at a time, so that a query which fits when it is alone also fits beside others.
  Turnstile borrowers{1};
  Turnstile drawers{1};  // Of class diagrams.
  std::list<Repository> repositories;
};

}  // namespace ingot
