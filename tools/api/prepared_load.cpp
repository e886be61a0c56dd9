#include "tools/api/prepared_load.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/image/index_names.h"
#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"
#include "format/stream/documents.h"
#include "tools/compat/apply_config.h"

namespace ingot {
namespace {

OnError ParseOnError(const std::string& name) {
  if (name.empty()) return OnError::kStop;
  const auto* const found = std::ranges::find(kOnErrorNames, name);
  if (found == std::end(kOnErrorNames)) {
    throw UsageError(
        fmt::format("--on-error must be stop, skip-statement or skip-file, not \"{}\"", name));
  }
  return static_cast<OnError>(found - kOnErrorNames);
}

}  // namespace

std::string ParseIriOption(std::string_view name, const std::string& text) {
  if (text.empty()) return text;
  const bool bracketed = text.starts_with('<') && text.ends_with('>');
  std::string iri = bracketed ? text.substr(1, text.size() - 2) : text;
  if (!IsAbsoluteIri(iri) || FindForbiddenInIri(iri) != std::string::npos || !IsValidUtf8(iri)) {
    throw UsageError(fmt::format(
        "{} must be an absolute IRI such as http://example.org/, not \"{}\"", name, text));
  }
  return iri;
}

ParseOptions MakeParseOptions(const LoadOptions& options) {
  ParseOptions parse;
  if (!options.format.empty()) {
    parse.syntax = SyntaxNamed(options.format);
    if (!parse.syntax) {
      throw UsageError(
          fmt::format("--format must be one of {}, not \"{}\"", SyntaxNames(), options.format));
    }
  }
  if (!options.encoding.empty()) CheckEncoding(parse.encoding = options.encoding);
  parse.base = ParseIriOption("--base", options.base);
  parse.graph = ParseIriOption("--graph", options.graph);
  if (options.graph_per_file && !options.graph.empty()) {
    throw UsageError("--graph and --graph-per-file cannot be used together");
  }
  parse.graph_per_file = options.graph_per_file;
  parse.shared_blank_nodes = options.shared_blank_nodes;
  parse.on_error = ParseOnError(options.on_error);
  parse.lenient = options.lenient;
  parse.verify = options.verify;
  for (const auto& [url, path] : options.contexts) {
    parse.contexts[url] = ReadFile(LocalFileSystem(), path);
  }
  parse.chunk_statements = options.chunk_statements;
  return parse;
}

PreparedLoad::PreparedLoad(const LoadOptions& options) {
  if (options.force && options.append)
    throw UsageError("--force and --append cannot be used together");
  if (!(options.interval_seconds >= 0)) throw UsageError("--interval must not be negative");
  plan.image = options.image;
  plan.replace = options.force;
  plan.append = options.append;
  plan.parse = MakeParseOptions(options);
  plan.indexes = WithRequiredIndexes(options.indexes);
  plan.rejects = options.rejects;
  if (options.interval_seconds > 0) plan.recovery.interval_seconds = options.interval_seconds;
  plan.recovery.restart = options.restart;
  plan.inference = {options.ruleset, options.disable_same_as, options.check_consistency};
  if (!options.config.empty()) config = graphdb::ReadConfig(LocalFileSystem(), options.config);
}

void PreparedLoad::FindInputs(const std::vector<std::string>& arguments, Job& job) {
  plan.inputs = FindLoadInputs(job.files(), arguments, ignored_files, &job.threads());
}

LoadReport PreparedLoad::Run(Job& job) {
  if (config) unfetched = ApplyConfig(*config, job, plan);
  LoadReport report = Load(plan, job);
  report.summary.ignored_files += ignored_files;
  return report;
}

}  // namespace ingot
