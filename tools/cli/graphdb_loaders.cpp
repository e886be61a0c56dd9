// preload, loadrdf and importrdf (docs/graphdb.md).

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/commands.h"
#include "tools/cli/load_options.h"
#include "tools/compat/configure.h"
#include "tools/compat/repository.h"

namespace ingot {
namespace {

// What the two loaders have in common.
class Loader {
 public:
  graphdb::RepositoryLoad request;
  LoadOptions reading;
  LoadPlan plan;
  WorkOptions work;

  explicit Loader(Command& command) : command_(command) {
    command.Texts("FILE", "", request.inputs, "Files, archives and directories");
    command.Required();
    command.Text("-c,--configFile,--config-file", "FILE", request.config_file,
                 "The repository's configuration");
    command.Text("-i,--id", "ID", request.id, "A repository that exists, in place of -c");
    command.Flag("-f,--force", plan.replace, "Replace the repository's statements");
    command.Flag("-p,--partialLoad,--partial-load", partial_,
                 "Keep the good statements of a corrupt file; default: drop the file");
    command.Flag("-s,--stopOnFirstError,--stop-on-error", stop_, "Stop at a corrupt file");
    command.Flag("-x,--restart", plan.recovery.restart, "Discard an unfinished load");
    command.Seconds("-y,--interval,--recovery-point-interval", plan.recovery.interval_seconds,
                    "Between recovery points; default: 60");
    command.Repeated("-D", "NAME=VALUE", "graphdb.home.data or graphdb.home; default: ./data",
                     [this](const std::string& text) { SetProperty(text); });
  }

  void Parse(const std::string& examples) {
    DeclareReadOptions(command_, reading);
    command_.Text("--rejects", "FILE", plan.rejects, "Default: rejects.txt in the repository");
    work.Declare(command_);
    plan.recovery.command = command_.CommandLine({"-x", "--restart"});
    command_.Parse(examples);
    plan.parse = ParseOptionsOf(reading);
    plan.parse.on_error = partial_ ? OnError::kSkipStatement : OnError::kSkipFile;
    if (stop_) plan.parse.on_error = OnError::kStop;
  }

  int Run(const std::vector<std::string>& ignored_options) {
    Console console(work);
    graphdb::SayIgnored("options", ignored_options, console.job().progress());
    const graphdb::RepositoryReport report = LoadRepository(request, plan, console.job());
    ShowLoadReport(plan, report.load, work, console);
    graphdb::WarnOfUnfetched(report.unfetched, console.job().progress());
    const bool whole = report.unfetched.empty() && report.load.summary.skipped_files == 0;
    return whole ? kDone : kDataLeftOut;
  }

 private:
  void SetProperty(const std::string& text) {
    const size_t equals = text.find('=');
    request.properties[text.substr(0, equals)] =
        equals == std::string::npos ? "" : text.substr(equals + 1);
  }

  Command& command_;
  bool partial_ = false;
  bool stop_ = false;
};

// Zero for "auto".
uint64_t CountOrAuto(std::string_view option, const std::string& text) {
  if (text == "auto") return 0;
  if (const uint64_t count = ParseCount(text).value_or(0); count > 0) return count;
  throw UsageError(fmt::format("{} takes a number above zero or auto, not \"{}\"", option, text));
}

}  // namespace

int RunPreload(Command& command) {
  Loader loader(command);
  std::vector<std::string> ignored;
  command.Flag("-r,--recursive", loader.request.recursive, "Read the folders in a directory too");
  command.Option("-b,--chunk", "N", "Most statements in one sorted chunk; default: auto",
                 [&](const std::string& text) {
                   loader.reading.chunk_statements = CountOrAuto("--chunk", text);
                 });
  command.Option("-t,--parsing.tasks,--parsing-tasks", "N", "As --threads",
                 [&](const std::string& text) {
                   loader.work.resources.threads = CountOrAuto("--parsing-tasks", text);
                 });
  command.Text("-q,--queue.folder,--queue-folder", "DIR", loader.work.resources.temp, "As --temp");
  command.Option("-a,--iter.cache,--iterator-cache", "N", "Ignored: --memory sizes the merge",
                 [&](const std::string& text) {
                   if (CountOrAuto("--iterator-cache", text) > 0) ignored = {"--iterator-cache"};
                 });
  loader.Parse(
      "ingot preload -c config.ttl -r dumps/\n"
      "ingot preload -Dgraphdb.home=/srv/graphdb -f -i books -q /scratch books.nq.gz");
  return loader.Run(ignored);
}

int RunLoadRdf(Command& command) {
  Loader loader(command);
  loader.request.recursive = loader.request.infers = true;
  size_t mode = 1;
  bool verbose = false;
  command.Choice("-m,--mode", {"serial", "parallel"}, mode, "One thread, or all (the default)");
  command.Flag("-v,--verbose", verbose, "Show progress, even after --quiet");
  loader.Parse(
      "ingot loadrdf -c config.ttl -m parallel books.ttl\n"
      "ingot importrdf load -f -i books -m serial dumps/");
  if (mode == 0) loader.work.resources.threads = 1;
  if (verbose) loader.work.quiet = false;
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
    command.Text("COMMAND", "load|preload", name, "As ingot loadrdf, or as ingot preload");
    command.arguments() = {*word};
    command.Parse("ingot importrdf preload -c config.ttl dump.nq\ningot importrdf load --help");
  }
  throw UsageError("the first word must be load or preload");
}

}  // namespace ingot
