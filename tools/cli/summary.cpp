#include "format/rdf/utf8.h"
#include "format/syntax/write/xml_text.h"
#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/draw/names.h"
#include "tools/analysis/output.h"
#include "tools/analysis/summary/check.h"
#include "tools/analysis/summary/write.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"
#include "tools/query/query.h"

namespace ingot {
namespace analysis {
namespace {

enum class SummaryFormat : uint8_t { kNTriples, kTurtle, kDot, kSvg };

struct SummaryRequest {
  std::string image;
  std::string output = "-";
  SummaryFormat format = SummaryFormat::kTurtle;
  SummaryOptions options;
  bool saturate = false;
  bool counts = false;
  DiagramLimits limits;
  std::optional<std::string> query;
  uint64_t max_sequences = 30;
  WorkOptions work;

  bool to_file() const { return output != "-" && output != "/dev/stdout"; }
};

SummaryRequest ParseSummaryRequest(Command& command) {
  SummaryRequest request;
  const std::vector<FormatName> formats{
      {"nt", {".nt"}}, {"ttl", {".ttl"}}, {"dot", {".dot", ".gv"}}, {"svg", {".svg"}}};
  std::string format;
  size_t kind = 0;
  command.Text("IMAGE", "", request.image, "The image");
  command.Required();
  command.Choice("--kind", {"baseline", "refined"}, kind,
                 "The smallest (the default), or one that keeps classes apart");
  command.Text("-o,--output", "FILE", request.output,
               "Its name gives the format; default: standard output");
  command.Text("--format", "F", format, FormatNames(formats) + "; default: ttl");
  command.Flag("--counts", request.counts, "Say in the RDF what each node and edge stands for");
  command.Flag("--saturate", request.saturate, "Add what RDFS entails");
  command.Option("--graph", "IRI", "Only this graph; \"default\" for the default graph",
                 [&](const std::string& graph) { request.options.graph = graph; });
  command.Option("--check", "QUERY", "Say whether it is provably empty, and unfold its paths",
                 [&](const std::string& query) { request.query = query; });
  command.Count("--max-sequences", request.max_sequences, "For each path; default: 30");
  command.Count("--max-boxes", request.limits.boxes, "In a picture; default: 400");
  command.Count("--max-arrows", request.limits.arrows, "In a picture; default: by the boxes");
  request.work.Declare(command);
  command.Parse(
      "ingot summary books\ningot summary books --kind refined -o books.svg\n"
      "ingot summary books --check 'SELECT * { ?book (:cites|:author)+/:name ?name }'");

  request.options.kind = static_cast<SummaryKind>(kind);
  request.format = static_cast<SummaryFormat>(ChooseFormat(formats, format, request.output, 1));
  if (request.query && (request.output != "-" || !format.empty() || request.counts)) {
    throw UsageError("--check writes no summary, so it takes no -o, --format or --counts");
  }
  if (request.work.json && !request.to_file() && !format.empty()) {
    throw UsageError("--json with --format needs -o FILE: both take standard output");
  }
  return request;
}

std::string Describe(CheckReport::Verdict verdict, const Summary& summary) {
  const std::string name =
      fmt::format("the {}{} summary", summary.saturated ? "saturated " : "", Spell(summary.kind));
  switch (verdict) {
    case CheckReport::kEmpty:
      return fmt::format("Empty: {} proves that the query has no answers.", name);
    case CheckReport::kOnlyPatternEmpty:
      return fmt::format(
          "No match: {} proves that nothing matches, but the query gives a result "
          "even then.",
          name);
    case CheckReport::kMatches:
      return fmt::format("May have answers: the query matches {}.", name);
    case CheckReport::kTooHard:
      return fmt::format("May have answers: the query is too large to try on {} in full.", name);
    case CheckReport::kSchemaIsLost:
      break;
  }
  return "May have answers: a property of the data is a subproperty of rdf:type or of a property "
         "of RDFS, so a saturated summary proves nothing.";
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
  return json.Set("message", Describe(report.verdict, summary)).Set("paths", paths);
}

void PrintPaths(const std::vector<PathReport>& paths) {
  for (const PathReport& path : paths) {
    std::string text = fmt::format("\n{} unfolds to{}\n", Printable(path.path),
                                   path.sequences.empty() ? " nothing." : ":");
    for (const std::string& sequence : path.sequences) {
      text += fmt::format("  {}\n", sequence.empty() ? "(no step)" : Printable(sequence));
    }
    Print(path.complete ? text : text + "  and more\n");
  }
}

void RunCheckOfQuery(const SummaryRequest& request, const Image& image, Budget& budget,
                     Console& console) {
  Job& job = console.job();
  const Query query = Query::Parse(*request.query, {.prefixes = image.manifest().prefixes});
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
  if (image.manifest().inferred > 0) {
    job.progress().Say(
        "ingot: warning: a summary leaves inferred statements out, so this holds for "
        "ingot query --explicit");
  }
  if (request.work.json) return Print(ToJson(report, summary).text() + "\n");
  Print(Describe(report.verdict, summary) + "\n");
  PrintPaths(report.paths);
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

void WriteInFormat(const Summary& summary, const SummaryRequest& request, Console& console,
                   Text& out) {
  std::string picture;
  if (request.format >= SummaryFormat::kDot) picture = SummaryDiagram(summary, request.limits);
  if (request.format == SummaryFormat::kSvg) {
    picture = std::string(kXmlDeclaration) + LayOut(picture, console.job().progress());
  }
  console.EndProgress();
  if (!picture.empty()) return out.AddRaw(picture);
  const bool turtle = request.format == SummaryFormat::kTurtle;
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
  Budget budget(job, image.path() + ": the nodes and edges of its summary");
  if (request.query) {
    RunCheckOfQuery(request, image, budget, console);
    return kDone;
  }
  if (request.format == SummaryFormat::kSvg) RequireGraphviz(job.progress());
  Output output(job.files(), image, request.output);
  Summary summary = Partition(job, image, request.options, budget);
  if (summary.kind == SummaryKind::kRefined) SplitByClass(summary, budget, job.progress());
  if (request.saturate) Saturate(summary, budget, job.progress());
  if (request.to_file() || !request.work.json) {
    WriteInFormat(summary, request, console, output.text());
    output.Commit();
  }
  console.EndProgress();
  if (request.work.json) {
    Print(ToJson(summary).text() + "\n");
  } else if (request.to_file() && !request.work.quiet) {
    job.progress().Say(fmt::format("Wrote the {}, to {} in {}.", Headline(summary), request.output,
                                   FormatDuration(console.seconds())));
  }
  return kDone;
}

}  // namespace ingot
