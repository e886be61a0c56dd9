#include "format/syntax/write/xml_text.h"
#include "tools/analysis/output/graphviz.h"
#include "tools/analysis/output/term_names.h"
#include "tools/analysis/scan/triple_set.h"
#include "tools/analysis/summary/check.h"
#include "tools/analysis/summary/write_summary.h"
#include "tools/cli/analysis_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/report_json.h"
#include "tools/query/query.h"

namespace ingot {
namespace analysis {
namespace {

using cli::AnalysisOptions;
using cli::Command;
using cli::Console;
using cli::Print;
using cli::ReportJson;

enum class SummaryFormat : uint8_t { kNTriples, kTurtle, kDot, kSvg };

struct SummaryRequest : AnalysisOptions {
  SummaryFormat output_format = SummaryFormat::kTurtle;
  SummaryOptions options;
  bool saturate = false;
  bool counts = false;
  std::optional<std::string> query;
  uint64_t max_sequences = 30;
};

SummaryRequest ParseSummaryRequest(Command& command) {
  SummaryRequest request;
  const std::vector<OutputFormat> formats{
      {"nt", {".nt"}}, {"ttl", {".ttl"}}, {"dot", {".dot", ".gv"}}, {"svg", {".svg"}}};
  size_t kind = 0;
  request.DeclareLeadingOptions(command, formats, "ttl");
  command.AddChoice(
      "--kind", {"baseline", "refined"}, kind,
      "baseline is the smallest summary, and refined keeps classes separate (default: baseline)");
  command.AddFlag("--counts", request.counts,
                  "Add the number of resources or statements that each node and edge represents");
  command.AddFlag("--saturate", request.saturate, "Add the edges that RDFS entails");
  command.AddOption("--check", "QUERY",
                    "Report whether QUERY provably has no results, and expand its property paths",
                    [&](const std::string& query) { request.query = query; });
  command.AddCount("--max-sequences", request.max_sequences,
                   "Maximum number of expansions listed for each path (default: 30)");
  request.DeclareTrailingOptions(command);
  command.Parse(
      "ingot summary books\ningot summary books --kind refined -o books.svg\n"
      "ingot summary books --check 'SELECT * { ?book (:cites|:author)+/:name ?name }'");

  request.options = {static_cast<SummaryKind>(kind), request.graph};
  request.output_format =
      static_cast<SummaryFormat>(ChooseFormat(formats, request.format, request.output, 1));
  if (request.query && (request.output != "-" || !request.format.empty() || request.counts)) {
    throw UsageError(
        "--check writes no summary, so it cannot be used with -o, --format or --counts");
  }
  if (request.job_options.json && !request.to_file() && !request.format.empty()) {
    throw UsageError(
        "--json with --format requires -o FILE, because the JSON goes to standard output");
  }
  return request;
}

ReportJson ToJson(const CheckReport& report, const Summary& summary) {
  std::vector<ReportJson> paths;
  for (const PathReport& path : report.paths) {
    ReportJson& json = paths.emplace_back();
    json.Set("path", path.path).Set("sequences", path.sequences).Set("complete", path.complete);
  }
  ReportJson json;
  json.Set("kind", ToString(summary.kind)).Set("saturated", summary.saturated);
  json.Set("empty", report.verdict == CheckReport::kEmpty);
  return json.Set("message", DescribeVerdict(report.verdict, summary)).Set("paths", paths);
}

void RunQueryCheck(const SummaryRequest& request, const Image& image, MemoryAccount& budget,
                   Console& console) {
  Job& job = console.job();
  const Query query = Query::Parse(
      *request.query, {.prefixes = image.manifest().prefixes,
                       .reserve_memory = [&](uint64_t bytes) { budget.Reserve(bytes); }});
  Summary summary = BuildQuotient(job, image, request.options, budget);
  if (request.saturate) Saturate(summary, budget, job.progress());
  const TermNames names(query.prefixes(), {}, {});
  const CheckReport report = CheckQuery(
      summary, PatternOf(query.algebra()), request.max_sequences,
      [&](std::string_view term) {
        return request.job_options.json ? std::string(term) : names.Serialize(term);
      },
      budget, job.progress());
  console.EndProgress();
  if (request.job_options.json) return Print(ToJson(report, summary).text() + "\n");
  Print(DescribeVerdict(report.verdict, summary) + "\n" + DescribePaths(report.paths));
}

ReportJson ToJson(const Summary& summary) {
  uint64_t schema = 0;
  uint64_t entailed = 0;
  for (const Edge& edge : summary.edges) {
    entailed += edge.statements == 0 ? 1 : 0;
    schema += edge.statements > 0 && summary.IsTerm(edge.subject) ? 1 : 0;
  }
  ReportJson json;
  json.Set("kind", ToString(summary.kind)).Set("saturated", summary.saturated);
  json.Set("nodes", summary.nodes.size()).Set("edges", summary.edges.size());
  return json.Set("schema_edges", schema).Set("entailed_edges", entailed);
}

void WriteInFormat(const Summary& summary, const SummaryRequest& request, MemoryAccount& budget,
                   Console& console, TextWriter& out) {
  std::string diagram;
  if (request.output_format >= SummaryFormat::kDot)
    diagram = SummaryDiagram(summary, request.limits, budget);
  if (request.output_format == SummaryFormat::kSvg) {
    diagram = std::string(kXmlDeclaration) + RenderSvg(diagram, console.job().progress());
  }
  console.EndProgress();
  if (!diagram.empty()) return out.AddRaw(diagram);
  const bool turtle = request.output_format == SummaryFormat::kTurtle;
  WriteSummary(summary, turtle ? Syntax::kTurtle : Syntax::kNTriples, request.counts, out);
}

}  // namespace
}  // namespace analysis

int cli::RunSummary(Command& command) {
  using namespace analysis;
  const SummaryRequest request = ParseSummaryRequest(command);
  Console console(request.job_options);
  Job& job = console.job();
  const Image image = Image::Open(job.files(), request.image);
  RequireAnalysisMemory(job, image);
  AnalysisMemory budget(job, image.path() + ": the nodes and edges of its summary");
  if (request.query) {
    RunQueryCheck(request, image, budget, console);
    return kExitSuccess;
  }
  if (request.output_format == SummaryFormat::kSvg) RequireGraphviz(job.progress());
  Destination output(job.files(), image, request.output);
  Summary summary = BuildQuotient(job, image, request.options, budget);
  if (summary.kind == SummaryKind::kRefined) SplitByClass(summary, budget, job.progress());
  if (request.saturate) Saturate(summary, budget, job.progress());
  if (request.to_file() || !request.job_options.json) {
    WriteInFormat(summary, request, budget, console, output.text());
    output.Commit();
  }
  console.EndProgress();
  if (request.job_options.json) Print(ToJson(summary).text() + "\n");
  request.PrintWritten(fmt::format("the {}, to {}", Headline(summary), request.output), console);
  return kExitSuccess;
}

}  // namespace ingot
