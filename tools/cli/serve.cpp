#include <fmt/core.h>

#include <charconv>

#include "format/syntax/common/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"
#include "tools/serve/server.h"

namespace ingot::cli {
namespace {

uint16_t ParsePort(const std::string& text) {
  uint16_t port = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, port);
  if (error == std::errc() && rest == end) return port;
  throw UsageError(fmt::format("--port must be a number from 0 to 65535, not {}", Quoted(text)));
}

void DeclareServerOptions(Command& command, serve::ServerOptions& options, size_t& default_graph) {
  command.AddStrings("IMAGE", "", options.images,
                     "Image to serve, or ID=IMAGE to set its repository id (default: the id in its "
                     "configuration, or else the directory's name)");
  command.MarkRequired();
  command.AddOption("--port", "N", "TCP port; 0 selects a free one (default: 7200)",
                    [&](const std::string& text) { options.port = ParsePort(text); });
  command.AddString("--bind", "ADDRESS", options.host,
                    "Address to listen on; 0.0.0.0 admits other machines (default: 127.0.0.1)");
  command.AddRepeatedOption(
      "--allow-host", "NAME", "Also accept requests for this host name, such as that of a proxy",
      [&](const std::string& text) { options.access.hosts.push_back(serve::NormalizeHost(text)); });
  command.AddRepeatedOption("--cors", "ORIGIN",
                            "Allow web pages from this origin to use the server; * allows all",
                            [&](const std::string& text) {
                              options.access.origins.push_back(serve::NormalizeOrigin(text));
                            });
  command.AddChoice("--default-graph", {"union", "own"}, default_graph,
                    "Use the union of all graphs as the default graph, or only the statements "
                    "outside named graphs (default: union)");
  command.AddSeconds(
      "--timeout", options.timeout_seconds,
      fmt::format("Time limit for a query (default: the image's setting, or else {})",
                  serve::kDefaultTimeoutSeconds));
}

std::string DescribeServer(const serve::Server& server, bool as_json) {
  const std::string& authority = server.listener.authority();
  const std::string page_url = "http://" + authority + "/";
  std::string text =
      fmt::format("Serving {} (press Ctrl-C to stop). SPARQL endpoints:\n", page_url);
  std::vector<ReportJson> repositories;
  for (const serve::Repository& repository : server.repositories) {
    const std::string url = repository.Url(authority);
    text += fmt::format("  {}\n", url);
    repositories.push_back(
        ReportJson().Set("id", repository.id()).Set("image", repository.path()).Set("url", url));
  }
  ReportJson json;
  json.Set("url", page_url).Set("repositories", repositories);
  json.Set("max_queries", server.budget.max_queries);
  json.Set("max_connections", server.budget.max_connections);
  return as_json ? json.text() + "\n" : text;
}

}  // namespace

int RunServe(Command& command) {
  serve::ServerOptions options;
  size_t default_graph = 0;
  JobOptions job_options;
  DeclareServerOptions(command, options, default_graph);
  command.BeginGroup("Resources and output");
  command.AddCount("--threads", options.max_queries,
                   "Maximum number of concurrent queries (default: two per core, and at least 8)");
  command.AddSize(
      "--memory", job_options.resources.memory_bytes,
      "Memory limit for the whole server, at least 64M (default: half of the machine's memory)");
  command.AddString("--temp", "DIR", job_options.resources.temp,
                    "Directory for the temporary files of large sorts");
  command.AddFlag("--json", job_options.json, "Print the server's URLs as JSON");
  command.AddFlag("--quiet", job_options.quiet, "No effect; this command shows no progress");
  command.Parse(
      "ingot serve books\n"
      "ingot serve data/repositories/*/storage --memory 2G --timeout 30\n"
      "ingot serve books --bind 0.0.0.0 --port 8080 --cors https://example.org");
  options.union_default_graph = default_graph == 0;
  job_options.resources.threads = 1;  // The server starts its own threads.

  Console console(job_options);
  serve::Server server(options, console.job());
  if (!server.listener.loopback()) {
    console.job().progress().Log(
        "ingot: warning: anyone who can reach this port can read all data without a password");
  }
  Print(DescribeServer(server, job_options.json));
  server.Run();
  throw Interrupted("Stopped.");
}

}  // namespace ingot::cli
