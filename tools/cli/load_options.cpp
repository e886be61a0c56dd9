#include "tools/cli/load_options.h"

#include <fmt/core.h>

#include "tools/cli/edit_options.h"
#include "tools/compat/configure.h"

namespace ingot {
namespace {

void AddContext(const std::string& text, LoadOptions& options) {
  // A URL may hold "=" itself.
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos || equals == 0) {
    throw UsageError(fmt::format("--context takes URL=FILE, not \"{}\"", text));
  }
  options.contexts[text.substr(0, equals)] = text.substr(equals + 1);
}

// These two take the members of their own structure, or those of LoadOptions with the same names.
void DeclareInference(Command& command, auto& options) {
  command.Group("Inference");
  command.Text("--ruleset", "NAME|FILE.pie", options.ruleset,
               "empty, rdfs, rdfsplus, owl-horst, owl-max, owl2-ql or owl2-rl; each also as "
               "NAME-optimized");
  command.Flag("--disable-sameAs,--disable-same-as", options.disable_same_as,
               "Give owl:sameAs no meaning of its own");
  command.Flag("--check-consistency", options.check_consistency,
               "Fail if one of the rule set's checks does");
}

void DeclareRecovery(Command& command, auto& options) {
  command.Group("Recovery");
  command.Seconds("--interval", options.interval_seconds, "Between recovery points; default: 60");
  command.Flag("--restart", options.restart, "Discard unfinished work instead of resuming it");
}

std::string ResumingCommand(const Command& command) { return command.CommandLine({"--restart"}); }

}  // namespace

void DeclareLoadOptions(Command& command, LoadOptions& options, WorkOptions& work,
                        bool output_required) {
  command.Text("-o,--output", "IMAGE", options.image, "The directory to make");
  if (output_required) command.Required();
  command.Flag("--force", options.force, "Replace IMAGE if it exists");
  command.Flag("--append", options.append, "Add to IMAGE if it exists");
  DeclareIndexList(command, "--indexes", options.indexes, "To build beside pso and pos");
  command.Text("--config", "FILE", options.config, "A GraphDB repository configuration");
  DeclareReadOptions(command, options);
  command.Text("--on-error", "stop|skip-statement|skip-file", options.on_error,
               "What to do with bad input; default: stop");
  command.Text("--rejects", "FILE", options.rejects, "Where skipped input goes, with the reasons");
  DeclareInference(command, options);
  DeclareRecovery(command, options);
  work.Declare(command);
  command.Count("--chunk", options.chunk_statements, "Most statements in one sorted chunk");
}

int RunAndShow(PreparedLoad& load, const Command& command, const WorkOptions& work,
               Console& console) {
  load.plan.recovery.command = ResumingCommand(command);
  ShowLoadReport(load.plan, load.Run(console.job()), work, console);
  graphdb::WarnOfUnfetched(load.unfetched, console.job().progress());
  return load.unfetched.empty() ? kDone : kDataLeftOut;
}

void DeclareReadOptions(Command& command, LoadOptions& options) {
  command.Group("Reading");
  command.Text("--format", "NAME", options.format,
               SyntaxNames() + "; default: by name and content");
  command.Text("--encoding", "NAME", options.encoding, "For text that is neither UTF-8 nor marked");
  command.Text("--base", "IRI", options.base, "For relative IRIs; default: the input's IRI");
  command.Text("--graph", "IRI", options.graph, "For statements that name no graph");
  command.Flag("--graph-per-file", options.graph_per_file, "Use each input's IRI as that graph");
  command.Flag("--shared-blank-nodes", options.shared_blank_nodes,
               "One label is one node across all inputs");
  command.Repeated("--context", "URL=FILE", "Supply a JSON-LD context; none is ever fetched",
                   [&](const std::string& text) { AddContext(text, options); });
  command.Flag("--lenient", options.lenient, "Mend what has one obvious meaning");
  command.Flag("--verify", options.verify, "Refuse ill-typed literals, bad tags and bad IRIs");
}

void DeclareInferenceOptions(Command& command, InferenceOptions& options) {
  DeclareInference(command, options);
}

void DeclareRecoveryOptions(Command& command, RecoveryOptions& recovery) {
  DeclareRecovery(command, recovery);
  recovery.command = ResumingCommand(command);
}

}  // namespace ingot
