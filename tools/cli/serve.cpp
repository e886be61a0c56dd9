#include <fmt/core.h>

#include <charconv>

#include "format/syntax/common/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"
#include "tools/serve/server.h"

namespace ingot {
namespace {

uint16_t ParsePort(const std::string& text) {
  uint16_t port = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, port);
  if (error == std::errc() && rest == end) return port;
  throw UsageError(fmt::format("--port takes a number from 0 to 65535, not {}", Quoted(text)));
}

void DeclareServerOptions(Command& command, ServerOptions& options, size_t& default_graph) {
  command.Texts(
      "IMAGE", "", options.images,
      "An image, or ID=IMAGE. The id is otherwise the configured one, or the folder's name");
  command.Required();
  command.Option("--port", "N", "Default: 7200. With 0, any that is free",
                 [&](const std::string& text) { options.port = ParsePort(text); });
  command.Text("--bind", "ADDRESS", options.host,
               "Default: 127.0.0.1, for this machine alone. 0.0.0.0 is for everyone");
  command.Repeated(
      "--allow-host", "NAME", "Answer to this name too, such as a proxy's",
      [&](const std::string& text) { options.access.hosts.push_back(AllowedHost(text)); });
  command.Repeated(
      "--cors", "ORIGIN", "Let pages from this origin use the server; * for all",
      [&](const std::string& text) { options.access.origins.push_back(AllowedOrigin(text)); });
  command.Choice("--default-graph", {"union", "own"}, default_graph,
                 "All graphs together (the default), or only the statements that name none");
  command.Seconds(
      "--timeout", options.timeout_seconds,
      fmt::format("Longest time of a query; default: the image's, or {}", kDefaultTimeoutSeconds));
}

std::string DescribeServer(const Server& server, bool as_json) {
  const ServerBudget& budget = server.service().budget;
  std::string text = fmt::format("Serving {} until Ctrl-C. SPARQL endpoints:\n", server.url());
  std::vector<Json> repositories;
  for (const Repository& repository : server.service().repositories) {
    const std::string url = server.UrlOf(repository);
    text += fmt::format("  {}\n", url);
    repositories.push_back(
        Json().Set("id", repository.id()).Set("image", repository.path()).Set("url", url));
  }
  Json json;
  json.Set("url", server.url()).Set("repositories", repositories);
  json.Set("max_queries", budget.queries).Set("max_connections", budget.connections);
  return as_json ? json.text() + "\n" : text;
}

}  // namespace

int RunServe(Command& command) {
  ServerOptions options;
  size_t default_graph = 0;
  WorkOptions work;
  DeclareServerOptions(command, options, default_graph);
  command.Group("Resources and output");
  command.Count("--threads", options.queries,
                "Queries that run at once; default: two for each core, and at least 8");
  command.Size("--memory", work.resources.memory_bytes,
               "For all queries together, from 64M; default: half of the machine's");
  command.Text("--temp", "DIR", work.resources.temp, "Where large sorts spill");
  command.Flag("--json", work.json, "Print the addresses as JSON");
  command.Flag("--quiet", work.quiet, "Has no effect: there is no progress to show");
  command.Parse(
      "ingot serve books\n"
      "ingot serve data/repositories/*/storage --memory 2G --timeout 30\n"
      "ingot serve books --bind 0.0.0.0 --port 8080 --cors https://example.org");
  options.union_default_graph = default_graph == 0;
  work.resources.threads = 1;  // The server starts its own.

  Console console(work);
  Server server(options, console.job());
  if (!server.loopback()) {
    console.job().progress().Log(
        "ingot: warning: whoever reaches this port can read everything, without a password");
  }
  Print(DescribeServer(server, work.json));
  server.Run();
  throw Interrupted("Stopped.");
}

}  // namespace ingot
