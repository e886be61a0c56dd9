#include "tools/analysis/output/graphviz.h"
#include "tools/analysis/scan/triple_set.h"
#include "tools/analysis/structure/document.h"
#include "tools/cli/analysis_options.h"
#include "tools/cli/commands.h"

namespace ingot {
namespace analysis {
namespace {

struct StructureRequest : AnalysisOptions {
  StructureOptions options;
  StructureDocument document;
};

StructureRequest ParseStructureRequest(Command& command) {
  StructureRequest request;
  StructureOptions& options = request.options;
  const std::vector<OutputFormat> formats = StructureFormats();
  request.DeclareFirst(command, formats, "table");
  command.Flag("--simplify", options.simplify, "Merge links along the subclass hierarchy");
  command.Flag("--concept-classes", options.concept_classes,
               "Also list the classes that have no instances");
  command.Flag("--subclasses-as-instances", options.subclasses_as_instances,
               "Take rdfs:subClassOf for rdf:type too");
  command.Flag("--drop-owl-classes", options.drop_owl_classes,
               "Leave out OWL's own classes, but for owl:Class");
  command.Flag("--all-predicates", options.all_predicates,
               "Also those of lists and reification, rdf:value, domain and range");
  command.Flag("--reverse-cardinalities", request.document.reverse_cardinalities,
               "In OWL, restrict inverse properties too");
  request.DeclareLast(command);
  command.Parse(
      "ingot structure books\ningot structure books --simplify -o books.html\n"
      "ingot structure books --format shacl -o shapes.ttl");

  const bool json = request.work.json;
  const auto chosen = static_cast<StructureFormat>(
      ChooseFormat(formats, request.format, request.output, json ? 1 : 0));
  request.document.format = chosen;
  options.graph = request.graph;
  if (json && !request.to_file() && chosen != StructureFormat::kJson) {
    throw UsageError("--json with another format needs -o FILE: both take standard output");
  }
  if (options.subclasses_as_instances && chosen >= StructureFormat::kOwl &&
      chosen <= StructureFormat::kShacl) {
    throw UsageError("OWL, ShEx and SHACL don't take subclasses for instances: drop that option");
  }
  if (request.document.reverse_cardinalities && chosen != StructureFormat::kOwl) {
    throw UsageError("--reverse-cardinalities needs --format owl");
  }
  options.inherit = chosen == StructureFormat::kOwl;
  return request;
}

}  // namespace
}  // namespace analysis

int RunStructure(Command& command) {
  using namespace analysis;
  const StructureRequest request = ParseStructureRequest(command);
  const StructureDocument& document = request.document;
  Console console(request.work);
  Job& job = console.job();
  const Image image = Image::Open(job.files(), request.image);
  RequireAnalysisMemory(job, image);
  if (document.needs_graphviz()) RequireGraphviz(job.progress());
  Destination output(job.files(), image, request.output);
  AnalysisMemory budget = StructureMemory(job, image);
  const Structure structure = AnalyzeStructure(job, image, request.options, budget);
  const std::string picture = document.Draw(structure, request.limits, budget, job.progress());
  console.EndProgress();

  document.Write(structure, picture, output.text());
  std::string written = request.output;
  if (document.format == StructureFormat::kXgmml && !OutputFile::IsDirect(job.files(), written)) {
    Destination errors(job.files(), image, ErrorReportPath(request.output));
    WriteXgmmlErrors(structure, errors.text());
    errors.Commit();
    written += " and " + ErrorReportPath(request.output);
  }
  output.Commit();
  if (request.to_file() && request.work.json) {
    TextWriter out(Print);
    WriteJson(structure, out);
    out.Flush();
  }
  request.SayWritten(fmt::format("{} to {}", Headline(structure), written), console);
  return kDone;
}

}  // namespace ingot
