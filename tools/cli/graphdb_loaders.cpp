// The GraphDB-compatible commands preload, loadrdf and importrdf (docs/graphdb.md).

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"
#include "tools/compat/apply_config.h"
#include "tools/compat/repository.h"

namespace ingot::cli {
namespace {

// The options and the execution that preload and loadrdf share.
class GraphDbLoader {
 public:
  graphdb::RepositoryLoadRequest request;
  LoadOptions load_options;
  LoadPlan plan;
  JobOptions job_options;

  explicit GraphDbLoader(Command& command) : command_(command) {
    command.AddStrings("FILE", "", request.inputs, "RDF files, archives or directories");
    command.MarkRequired();
    command.AddString("-c,--configFile,--config-file", "FILE", request.config_file,
                      "Repository configuration file");
    command.AddString("-i,--id", "ID", request.id,
                      "Load into this existing repository, instead of using -c");
    command.AddFlag("-f,--force", plan.replace, "Replace the repository's existing statements");
    command.AddFlag("-p,--partialLoad,--partial-load", partial_load_,
                    "Load the valid statements of a corrupt file (default: skip the file)");
    command.AddFlag("-s,--stopOnFirstError,--stop-on-error", stop_on_error_,
                    "Fail at the first corrupt file");
    command.AddFlag("-x,--restart", plan.recovery.restart,
                    "Discard an unfinished load instead of resuming it");
    command.AddSeconds(
        "-y,--interval,--recovery-point-interval", plan.recovery.interval_seconds,
        "Time between checkpoints, which GraphDB calls recovery points (default: 60)");
    command.AddRepeatedOption("-D", "NAME=VALUE",
                              "Set graphdb.home.data or graphdb.home, which locate the "
                              "repositories (default data directory: ./data)",
                              [this](const std::string& text) { SetProperty(text); });
  }

  void Parse(const std::string& examples) {
    DeclareReadOptions(command_, load_options);
    command_.AddString("--rejects", "FILE", plan.rejects,
                       "Write skipped input to this file (default: rejects.txt in the repository)");
    job_options.Declare(command_);
    plan.recovery.command = command_.CommandLine({"-x", "--restart"});
    command_.Parse(examples);
    plan.parse = MakeParseOptions(load_options);
    plan.parse.on_error = partial_load_ ? OnError::kSkipStatement : OnError::kSkipFile;
    if (stop_on_error_) plan.parse.on_error = OnError::kStop;
  }

  int Run(const std::vector<std::string>& ignored_options) {
    Console console(job_options);
    graphdb::ReportIgnored("options", ignored_options, console.job().progress());
    const graphdb::RepositoryReport report = LoadRepository(request, plan, console.job());
    PrintLoadReport(plan, report.load, job_options, console);
    graphdb::WarnAboutRemoteImports(report.unfetched, console.job().progress());
    const bool complete = report.unfetched.empty() && report.load.summary.skipped_files == 0;
    return complete ? kExitSuccess : kExitDataOmitted;
  }

 private:
  void SetProperty(const std::string& text) {
    const size_t equals = text.find('=');
    request.properties[text.substr(0, equals)] =
        equals == std::string::npos ? "" : text.substr(equals + 1);
  }

  Command& command_;
  bool partial_load_ = false;
  bool stop_on_error_ = false;
};

// Returns zero for "auto".
uint64_t ParseCountOrAuto(std::string_view option, const std::string& text) {
  if (text == "auto") return 0;
  if (const uint64_t count = ParseCount(text).value_or(0); count > 0) return count;
  throw UsageError(fmt::format("{} must be a positive integer or auto, not \"{}\"", option, text));
}

}  // namespace

int RunPreload(Command& command) {
  GraphDbLoader loader(command);
  std::vector<std::string> ignored;
  command.AddFlag("-r,--recursive", loader.request.recursive, "Also read subdirectories");
  command.AddOption("-b,--chunk", "N",
                    "Maximum number of statements in a sorted chunk (default: auto)",
                    [&](const std::string& text) {
                      loader.load_options.chunk_statements = ParseCountOrAuto("--chunk", text);
                    });
  command.AddOption(
      "-t,--parsing.tasks,--parsing-tasks", "N", "Same as --threads", [&](const std::string& text) {
        loader.job_options.resources.threads = ParseCountOrAuto("--parsing-tasks", text);
      });
  command.AddString("-q,--queue.folder,--queue-folder", "DIR", loader.job_options.resources.temp,
                    "Same as --temp");
  command.AddOption("-a,--iter.cache,--iterator-cache", "N",
                    "Ignored; --memory determines the merge buffers", [&](const std::string& text) {
                      if (ParseCountOrAuto("--iterator-cache", text) > 0)
                        ignored = {"--iterator-cache"};
                    });
  loader.Parse(
      "ingot preload -c config.ttl -r dumps/\n"
      "ingot preload -Dgraphdb.home=/srv/graphdb -f -i books -q /scratch books.nq.gz");
  return loader.Run(ignored);
}

int RunLoadRdf(Command& command) {
  GraphDbLoader loader(command);
  loader.request.recursive = loader.request.run_inference = true;
  size_t mode = 1;
  bool verbose = false;
  command.AddChoice("-m,--mode", {"serial", "parallel"}, mode,
                    "Use one thread or all cores (default: parallel)");
  command.AddFlag("-v,--verbose", verbose, "Show progress, overriding --quiet");
  loader.Parse(
      "ingot loadrdf -c config.ttl -m parallel books.ttl\n"
      "ingot importrdf load -f -i books -m serial dumps/");
  if (mode == 0) loader.job_options.resources.threads = 1;
  if (verbose) loader.job_options.quiet = false;
  return loader.Run({});
}

int RunImportRdf(Command& command) {
  std::vector<std::string> words = command.arguments();
  const auto word = std::ranges::find_if(words, [](auto& text) { return !text.starts_with("-D"); });
  if (word != words.end() && (*word == "load" || *word == "preload")) {
    const std::string name = *word;
    words.erase(word);
    Command inner(command.program() + " " + name, "Load into a GraphDB-style repository", words);
    return name == "load" ? RunLoadRdf(inner) : RunPreload(inner);
  }
  if (word != words.end() && (*word == "-h" || *word == "--help")) {
    std::string name;
    command.AddString("COMMAND", "load|preload", name,
                      "load runs ingot loadrdf, and preload runs ingot preload");
    command.arguments() = {*word};
    command.Parse("ingot importrdf preload -c config.ttl dump.nq\ningot importrdf load --help");
  }
  throw UsageError("the first argument must be load or preload");
}

}  // namespace ingot::cli
