#include "tools/cli/shared_options.h"

#include <fmt/core.h>

#include "format/image/index_names.h"
#include "tools/cli/reports.h"
#include "tools/compat/apply_config.h"

namespace ingot::cli {
namespace {

void AddContext(const std::string& text, LoadOptions& options) {
  // The URL may contain "=", so the last one is the separator.
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos || equals == 0) {
    throw UsageError(fmt::format("--context must have the form URL=FILE, not \"{}\"", text));
  }
  options.contexts[text.substr(0, equals)] = text.substr(equals + 1);
}

// `options` is a LoadOptions or an InferenceOptions, whose members have the same names.
void DeclareInference(Command& command, auto& options) {
  command.BeginGroup("Inference");
  command.AddString(
      "--ruleset", "NAME|FILE.pie", options.ruleset,
      "Infer statements with a rule file or a built-in rule set: empty, rdfs, rdfsplus, "
      "owl-horst, owl-max, owl2-ql or owl2-rl, each also as NAME-optimized");
  command.AddFlag("--disable-sameAs,--disable-same-as", options.disable_same_as,
                  "Disable the built-in handling of owl:sameAs");
  command.AddFlag("--check-consistency", options.check_consistency,
                  "Fail if the data violates a consistency check of the rule set");
}

// `options` is a LoadOptions or the recovery options of a plan, whose members have the same names.
void DeclareRecovery(Command& command, auto& options) {
  command.BeginGroup("Recovery");
  command.AddSeconds(
      "--interval", options.interval_seconds,
      "Time between checkpoints, from which an interrupted command resumes (default: 60)");
  command.AddFlag("--restart", options.restart, "Discard unfinished work instead of resuming it");
}

std::string ResumeCommandLine(const Command& command) { return command.CommandLine({"--restart"}); }

}  // namespace

void DeclareLoadOptions(Command& command, LoadOptions& options, JobOptions& job_options,
                        bool output_required) {
  command.AddString("-o,--output", "IMAGE", options.image, "Image directory to create");
  if (output_required) command.MarkRequired();
  command.AddFlag("--force", options.force, "Replace IMAGE if it exists");
  command.AddFlag("--append", options.append, "Add to IMAGE if it exists");
  DeclareIndexList(command, "--indexes", options.indexes,
                   "Indexes to build in addition to pso and pos");
  command.AddString("--config", "FILE", options.config, "Apply a GraphDB repository configuration");
  DeclareReadOptions(command, options);
  DeclareErrorOptions(command, options);
  DeclareInference(command, options);
  DeclareRecovery(command, options);
  job_options.Declare(command);
  command.AddCount("--chunk", options.chunk_statements,
                   "Maximum number of statements in a sorted chunk");
}

int RunAndReportLoad(PreparedLoad& load, const Command& command, const JobOptions& job_options,
                     Console& console) {
  load.plan.recovery.command = ResumeCommandLine(command);
  PrintLoadReport(load.plan, load.Run(console.job()), job_options, console);
  graphdb::WarnAboutRemoteImports(load.unfetched, console.job().progress());
  return load.unfetched.empty() ? kExitSuccess : kExitDataOmitted;
}

void DeclareReadOptions(Command& command, LoadOptions& options) {
  command.BeginGroup("Input");
  command.AddString(
      "--format", "NAME", options.format,
      "Input format: " + SyntaxNames() + " (default: detected from the file's name and content)");
  command.AddString(
      "--encoding", "NAME", options.encoding,
      "Character encoding of input that is not UTF-8 and does not declare its encoding");
  command.AddString("--base", "IRI", options.base,
                    "Base for relative IRIs (default: the input's IRI)");
  command.AddString("--graph", "IRI", options.graph, "Graph for statements that do not name one");
  command.AddFlag("--graph-per-file", options.graph_per_file,
                  "Like --graph, with each input's own IRI as the graph");
  command.AddFlag("--shared-blank-nodes", options.shared_blank_nodes,
                  "Treat equal blank node labels in different inputs as the same node");
  command.AddRepeatedOption("--context", "URL=FILE",
                            "Read this JSON-LD context from FILE; contexts are never downloaded",
                            [&](const std::string& text) { AddContext(text, options); });
  command.AddFlag("--lenient", options.lenient,
                  "Fix input errors whose intended meaning is unambiguous");
  command.AddFlag("--verify", options.verify,
                  "Reject ill-typed literals, invalid language tags and invalid IRIs");
}

void DeclareErrorOptions(Command& command, LoadOptions& options) {
  command.AddString("--on-error", "stop|skip-statement|skip-file", options.on_error,
                    "How to handle invalid input (default: stop)");
  command.AddString("--rejects", "FILE", options.rejects,
                    "Write skipped input and its errors to this file");
}

void DeclareInferenceOptions(Command& command, InferenceOptions& options) {
  DeclareInference(command, options);
}

void DeclareRecoveryOptions(Command& command, RecoveryOptions& recovery) {
  DeclareRecovery(command, recovery);
  recovery.command = ResumeCommandLine(command);
}

void DeclareStoreOptions(Command& command, ExportOptions& options) {
  command.AddString("--jena-version", "X[.Y]", options.jena_version,
                    "Release of Jena or Fuseki that will open the TDB2 database; required if the "
                    "data has a term that releases store differently");
  command.AddFlag("--force", options.replace,
                  "Replace an existing store of the same kind, unless a process has it open");
}

void DeclareIndexList(Command& command, const std::string& name, std::vector<std::string>& indexes,
                      const std::string& help) {
  command.AddOption(name, "LIST", fmt::format("{}; any of {}", help, JoinIndexes(AllIndexes())),
                    [&](const std::string& list) { indexes = ParseIndexList(list); });
}

}  // namespace ingot::cli
