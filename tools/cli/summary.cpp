#include "format/syntax/write/xml_text.h"
#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/draw/names.h"
#include "tools/analysis/scan/triples.h"
#include "tools/analysis/summary/check.h"
#include "tools/analysis/summary/write.h"
#include "tools/cli/analysis_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/json.h"
#include "tools/query/query.h"

namespace ingot {
namespace analysis {
namespace {

enum class SummaryFormat : uint8_t { kNTriples, kTurtle, kDot, kSvg };

struct SummaryRequest : AnalysisOptions {
  SummaryFormat chosen = SummaryFormat::kTurtle;
  SummaryOptions options;
  bool saturate = false;
  bool counts = false;
  std::optional<std::string> query;
  uint64_t max_sequences = 30;
};

SummaryRequest ParseSummaryRequest(Command& command) {
  SummaryRequest request;
  const std::vector<FormatName> formats{
      {"nt", {".nt"}}, {"ttl", {".ttl"}}, {"dot", {".dot", ".gv"}}, {"svg", {".svg"}}};
  size_t kind = 0;
  request.DeclareFirst(command, formats, "ttl");
  command.Choice("--kind", {"baseline", "refined"}, kind,
                 "The smallest (the default), or one that keeps classes apart");
  command.Flag("--counts", request.counts, "Say in the RDF what each node and edge stands for");
  command.Flag("--saturate", request.saturate, "Add what RDFS entails");
  command.Option("--check", "QUERY", "Say whether it is provably empty, and unfold its paths",
                 [&](const std::string& query) { request.query = query; });
  command.Count("--max-sequences", request.max_sequences, "For each path; default: 30");
  request.DeclareLast(command);
  command.Parse(
      "ingot summary books\ningot summary books --kind refined -o books.svg\n"
      "ingot summary books --check 'SELECT * { ?book (:cites|:author)+/:name ?name }'");

  request.options = {static_cast<SummaryKind>(kind), request.graph};
  request.chosen =
      static_cast<SummaryFormat>(ChooseFormat(formats, request.format, request.output, 1));
  if (request.query && (request.output != "-" || !request.format.empty() || request.counts)) {
    throw UsageError("--check writes no summary, so it takes no -o, --format or --counts");
  }
  if (request.work.json && !request.to_file() && !request.format.empty()) {
    throw UsageError("--json with --format needs -o FILE: both take standard output");
  }
  return request;
}

Json ToJson(const CheckReport& report, const Summary& summary) {
  std::vector<Json> paths;
  for (const PathReport& path : report.paths) {
    Json& json = paths.emplace_back();
    json.Set("path", path.path).Set("sequences", path.sequences).Set("complete", path.complete);
  }
  Json json;
  json.Set("kind", Spell(summary.kind)).Set("saturated", summary.saturated);
  json.Set("empty", report.verdict == CheckReport::kEmpty);
  return json.Set("message", DescribeVerdict(report.verdict, summary)).Set("paths", paths);
}

void RunCheckOfQuery(const SummaryRequest& request, const Image& image, Budget& budget,
                     Console& console) {
  Job& job = console.job();
  const Query query =
      Query::Parse(*request.query, {.prefixes = image.manifest().prefixes,
                                    .reserve_memory = [&](uint64_t bytes) { budget.Take(bytes); }});
  Summary summary = Partition(job, image, request.options, budget);
  if (request.saturate) Saturate(summary, budget, job.progress());
  const Names names(query.prefixes(), {}, {});
  const CheckReport report = CheckQuery(
      summary, PatternOf(query.algebra()), request.max_sequences,
      [&](std::string_view term) {
        return request.work.json ? std::string(term) : names.Spell(term);
      },
      budget, job.progress());
  console.EndProgress();
  if (request.work.json) return Print(ToJson(report, summary).text() + "\n");
  Print(DescribeVerdict(report.verdict, summary) + "\n" + DescribePaths(report.paths));
}

Json ToJson(const Summary& summary) {
  uint64_t schema = 0;
  uint64_t entailed = 0;
  for (const Edge& edge : summary.edges) {
    entailed += edge.statements == 0 ? 1 : 0;
    schema += edge.statements > 0 && summary.IsTerm(edge.subject) ? 1 : 0;
  }
  Json json;
  json.Set("kind", Spell(summary.kind)).Set("saturated", summary.saturated);
  json.Set("nodes", summary.nodes.size()).Set("edges", summary.edges.size());
  return json.Set("schema_edges", schema).Set("entailed_edges", entailed);
}

void WriteInFormat(const Summary& summary, const SummaryRequest& request, Budget& budget,
                   Console& console, Text& out) {
  std::string picture;
  if (request.chosen >= SummaryFormat::kDot)
    picture = SummaryDiagram(summary, request.limits, budget);
  if (request.chosen == SummaryFormat::kSvg) {
    picture = std::string(kXmlDeclaration) + LayOut(picture, console.job().progress());
  }
  console.EndProgress();
  if (!picture.empty()) return out.AddRaw(picture);
  const bool turtle = request.chosen == SummaryFormat::kTurtle;
  WriteSummary(summary, turtle ? Syntax::kTurtle : Syntax::kNTriples, request.counts, out);
}

}  // namespace
}  // namespace analysis

int RunSummary(Command& command) {
  using namespace analysis;
  const SummaryRequest request = ParseSummaryRequest(command);
  Console console(request.work);
  Job& job = console.job();
  const Image image = Image::Open(job.files(), request.image);
  RequireMemoryToAnalyse(job, image);
  Budget budget(job, image.path() + ": the nodes and edges of its summary");
  if (request.query) {
    RunCheckOfQuery(request, image, budget, console);
    return kDone;
  }
  if (request.chosen == SummaryFormat::kSvg) RequireGraphviz(job.progress());
  Output output(job.files(), image, request.output);
  Summary summary = Partition(job, image, request.options, budget);
  if (summary.kind == SummaryKind::kRefined) SplitByClass(summary, budget, job.progress());
  if (request.saturate) Saturate(summary, budget, job.progress());
  if (request.to_file() || !request.work.json) {
    WriteInFormat(summary, request, budget, console, output.text());
    output.Commit();
  }
  console.EndProgress();
  if (request.work.json) Print(ToJson(summary).text() + "\n");
  request.SayWritten(fmt::format("the {}, to {}", Headline(summary), request.output), console);
  return kDone;
}

}  // namespace ingot
