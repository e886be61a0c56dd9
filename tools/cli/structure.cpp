#include "tools/analysis/output/graphviz.h"
#include "tools/analysis/scan/triple_set.h"
#include "tools/analysis/structure/document.h"
#include "tools/cli/analysis_options.h"
#include "tools/cli/commands.h"

namespace ingot {
namespace analysis {
namespace {

using cli::AnalysisOptions;
using cli::Command;

struct StructureRequest : AnalysisOptions {
  StructureOptions options;
  StructureDocument document;
};

StructureRequest ParseStructureRequest(Command& command) {
  StructureRequest request;
  StructureOptions& options = request.options;
  const std::vector<OutputFormat> formats = StructureFormats();
  request.DeclareLeadingOptions(command, formats, "table");
  command.AddFlag("--simplify", options.simplify, "Merge links along the subclass hierarchy");
  command.AddFlag("--concept-classes", options.concept_classes,
                  "Also list the classes that have no instances");
  command.AddFlag("--subclasses-as-instances", options.subclasses_as_instances,
                  "Treat rdfs:subClassOf as rdf:type too");
  command.AddFlag("--drop-owl-classes", options.drop_owl_classes,
                  "Omit the classes in the OWL namespace, except owl:Class");
  command.AddFlag(
      "--all-predicates", options.all_predicates,
      "Include the predicates of lists and reification, rdf:value, rdfs:domain and rdfs:range");
  command.AddFlag("--reverse-cardinalities", request.document.reverse_cardinalities,
                  "In OWL output, also restrict the cardinality of inverse properties");
  request.DeclareTrailingOptions(command);
  command.Parse(
      "ingot structure books\ningot structure books --simplify -o books.html\n"
      "ingot structure books --format shacl -o shapes.ttl");

  const bool json = request.job_options.json;
  const auto format = static_cast<StructureFormat>(
      ChooseFormat(formats, request.format, request.output, json ? 1 : 0));
  request.document.format = format;
  options.graph = request.graph;
  if (json && !request.to_file() && format != StructureFormat::kJson) {
    throw UsageError(
        "--json with another format requires -o FILE, because the JSON goes to standard output");
  }
  if (options.subclasses_as_instances && format >= StructureFormat::kOwl &&
      format <= StructureFormat::kShacl) {
    throw UsageError("--subclasses-as-instances cannot be used with OWL, ShEx or SHACL output");
  }
  if (request.document.reverse_cardinalities && format != StructureFormat::kOwl) {
    throw UsageError("--reverse-cardinalities requires --format owl");
  }
  options.inherit = format == StructureFormat::kOwl;
  return request;
}

}  // namespace
}  // namespace analysis

int cli::RunStructure(Command& command) {
  using namespace analysis;
  const StructureRequest request = ParseStructureRequest(command);
  const StructureDocument& document = request.document;
  Console console(request.job_options);
  Job& job = console.job();
  const Image image = Image::Open(job.files(), request.image);
  RequireAnalysisMemory(job, image);
  if (document.needs_graphviz()) RequireGraphviz(job.progress());
  Destination output(job.files(), image, request.output);
  AnalysisMemory budget = StructureMemory(job, image);
  const Structure structure = AnalyzeStructure(job, image, request.options, budget);
  const std::string diagram = document.Draw(structure, request.limits, budget, job.progress());
  console.EndProgress();

  document.Write(structure, diagram, output.text());
  std::string written = request.output;
  if (document.format == StructureFormat::kXgmml && !OutputFile::IsDirect(job.files(), written)) {
    Destination errors(job.files(), image, ErrorReportPath(request.output));
    WriteXgmmlErrors(structure, errors.text());
    errors.Commit();
    written += " and " + ErrorReportPath(request.output);
  }
  output.Commit();
  if (request.to_file() && request.job_options.json) {
    TextWriter out(Print);
    WriteJson(structure, out);
    out.Flush();
  }
  request.PrintWritten(fmt::format("{} to {}", Headline(structure), written), console);
  return kExitSuccess;
}

}  // namespace ingot
