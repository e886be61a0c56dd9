#pragma once

// A read-only SPARQL endpoint for images (docs/server.md).

#include <list>
#include <string>
#include <vector>

#include "base/job.h"
#include "base/memory_account.h"
#include "tools/serve/access.h"
#include "tools/serve/fair_semaphore.h"
#include "tools/serve/http/listener.h"
#include "tools/serve/repository.h"

namespace ingot::serve {

inline constexpr double kDefaultTimeoutSeconds = 300;

struct ServerOptions {
  std::vector<std::string> images;  // Each is IMAGE or ID=IMAGE.
  std::string host = "127.0.0.1";
  uint16_t port = 7200;  // Zero selects a free port.
  AccessRules access;
  size_t max_queries = 0;      // Concurrent queries. Zero derives the number from the cores.
  double timeout_seconds = 0;  // Zero uses each image's setting, or else kDefaultTimeoutSeconds.
  bool union_default_graph = true;
};

// How the server divides its --memory (docs/server.md, "Memory").
struct ServerBudget {
  uint64_t cache_bytes = 0;  // The block cache, which all images share.
  size_t max_connections = 0;
  size_t max_queries = 0;    // The number of queries that may run concurrently.
  uint64_t query_bytes = 0;  // The memory that is guaranteed to each running query.
  uint64_t pool_bytes = 0;   // The pool from which larger queries and large requests borrow.
};

// The state that all requests share. Handlers may use it concurrently.
struct Server {
  // Opens the images, and then starts listening. Throws Error or UsageError.
  Server(ServerOptions server_options, Job& server_job);

  // Serves requests until the job is asked to stop.
  void Run();

  const ServerOptions options;
  Job& job;
  const ServerBudget budget;
  MemoryAccount memory_pool;  // For large requests, and queries that exceed budget.query_bytes.
  FairSemaphore query_slots;
  // Only one query at a time borrows from memory_pool, so that a query that fits when it runs alone
  // also fits when others are running.
  FairSemaphore borrower_slot{1};
  FairSemaphore diagram_slot{1};  // One class diagram is drawn at a time.
  std::list<Repository> repositories;
  http::Listener listener;
};

}  // namespace ingot::serve
