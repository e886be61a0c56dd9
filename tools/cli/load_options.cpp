#include "tools/cli/load_options.h"

#include <fmt/core.h>

#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"
#include "format/stream/documents.h"
#include "tools/cli/edit_options.h"
#include "tools/graphdb/configure.h"

namespace ingot {
namespace {

void DeclareIri(Command& command, const std::string& name, std::string& iri,
                const std::string& help) {
  command.Option(name, "IRI", help, [name, &iri](const std::string& text) {
    const bool bracketed = text.starts_with('<') && text.ends_with('>');
    iri = bracketed ? text.substr(1, text.size() - 2) : text;
    if (!IsAbsoluteIri(iri) || FindForbiddenInIri(iri) != std::string::npos || !IsValidUtf8(iri)) {
      throw UsageError(fmt::format(
          "{} takes an absolute IRI such as http://example.org/, not \"{}\"", name, text));
    }
  });
}

void AddContext(const std::string& text, ParseOptions& options) {
  // A URL may hold "=" itself.
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos || equals == 0) {
    throw UsageError(fmt::format("--context takes URL=FILE, not \"{}\"", text));
  }
  options.contexts[text.substr(0, equals)] = ReadFile(LocalFileSystem(), text.substr(equals + 1));
}

}  // namespace

void LoadOptions::Declare(Command& command, bool output_required) {
  command.Text("-o,--output", "IMAGE", plan.image, "The directory to make");
  if (output_required) command.Required();
  command.Flag("--force", plan.replace, "Replace IMAGE if it exists");
  command.Flag("--append", plan.append, "Add to IMAGE if it exists");
  DeclareIndexList(command, "--indexes", plan.indexes, "To build beside pso and pos");
  command.Text("--config", "FILE", config_file, "A GraphDB repository configuration");
  DeclareReadOptions(command, plan.parse);
  DeclareErrorOptions(command, plan);
  DeclareInferenceOptions(command, plan.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Count("--chunk", plan.parse.chunk_statements, "Most statements in one sorted chunk");
}

void LoadOptions::Check() {
  CheckReadOptions(plan.parse);
  if (plan.replace && plan.append) throw UsageError("--force and --append exclude each other");
  if (!config_file.empty()) config = graphdb::ReadConfig(LocalFileSystem(), config_file);
}

int LoadOptions::Run(Console& console, uint64_t passed_over) {
  Job& job = console.job();
  std::vector<std::string> unfetched;
  if (config) unfetched = Configure(*config, job, plan);
  LoadReport report = Load(plan, job);
  report.summary.passed_over += passed_over;
  ShowLoadReport(plan, report, work, console);
  graphdb::WarnOfUnfetched(unfetched, job.progress());
  return unfetched.empty() ? kDone : kDataLeftOut;
}

void DeclareReadOptions(Command& command, ParseOptions& options) {
  command.Group("Reading");
  command.Option(
      "--format", "NAME", SyntaxNames() + "; default: by name and content",
      [&](const std::string& name) {
        options.syntax = SyntaxNamed(name);
        if (options.syntax) return;
        throw UsageError(fmt::format("--format takes {}, not \"{}\"", SyntaxNames(), name));
      });
  command.Option("--encoding", "NAME", "For text that is neither UTF-8 nor marked",
                 [&](const std::string& name) { CheckEncoding(options.encoding = name); });
  DeclareIri(command, "--base", options.base, "For relative IRIs; default: the input's IRI");
  DeclareIri(command, "--graph", options.graph, "For statements that name no graph");
  command.Flag("--graph-per-file", options.graph_per_file, "Use each input's IRI as that graph");
  command.Flag("--shared-blank-nodes", options.shared_blank_nodes,
               "One label is one node across all inputs");
  command.Repeated("--context", "URL=FILE", "Supply a JSON-LD context; none is ever fetched",
                   [&](const std::string& text) { AddContext(text, options); });
  command.Flag("--lenient", options.lenient, "Mend what has one obvious meaning");
  command.Flag("--verify", options.verify, "Refuse ill-typed literals, bad tags and bad IRIs");
}

void CheckReadOptions(const ParseOptions& options) {
  if (options.graph_per_file && !options.graph.empty()) {
    throw UsageError("--graph and --graph-per-file exclude each other");
  }
}

void DeclareErrorOptions(Command& command, LoadPlan& plan) {
  command.Option("--on-error", "WHAT", "stop (the default), skip-statement or skip-file",
                 [&](const std::string& text) {
                   const auto* const found = std::ranges::find(kOnErrorNames, text);
                   if (found == std::end(kOnErrorNames)) {
                     throw UsageError(fmt::format(
                         "--on-error takes stop, skip-statement or skip-file, not \"{}\"", text));
                   }
                   plan.parse.on_error = static_cast<OnError>(found - kOnErrorNames);
                 });
  command.Text("--rejects", "FILE", plan.rejects, "Where skipped input goes, with the reasons");
}

void DeclareInferenceOptions(Command& command, InferenceOptions& options) {
  command.Group("Inference");
  command.Text("--ruleset", "NAME|FILE.pie", options.ruleset,
               "empty, rdfs, rdfsplus, owl-horst, owl-max, owl2-ql or owl2-rl; each also as "
               "NAME-optimized");
  command.Flag("--disable-sameAs,--disable-same-as", options.disable_same_as,
               "Give owl:sameAs no meaning of its own");
  command.Flag("--check-consistency", options.check_consistency,
               "Fail if one of the rule set's checks does");
}

void DeclareRecoveryOptions(Command& command, Recovery& recovery) {
  command.Group("Recovery");
  command.Seconds("--interval", recovery.interval_seconds, "Between recovery points; default: 60");
  command.Flag("--restart", recovery.restart, "Discard unfinished work instead of resuming it");
  recovery.command = command.CommandLine({"--restart"});
}

}  // namespace ingot
