#include "format/syntax/write/xml_text.h"
#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/output.h"
#include "tools/analysis/structure/formats.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {
namespace analysis {
namespace {

enum class StructureFormat : uint8_t {
  kTable,
  kJson,
  kRdf,
  kOwl,
  kShex,
  kShacl,
  kXgmml,
  kDot,
  kSvg,
  kHtml
};

std::vector<FormatName> StructureFormats() {
  return {{"table", {".txt"}},   {"json", {".json"}},
          {"rdf", {".ttl"}},     {"owl", {".owl", ".owl.ttl"}},
          {"shex", {".shex"}},   {"shacl", {".shacl", "shacl.ttl", "shapes.ttl"}},
          {"xgmml", {".xgmml"}}, {"dot", {".dot", ".gv"}},
          {"svg", {".svg"}},     {"html", {".html", ".htm"}}};
}

// Writes the report an element at a time, since there may be millions.
class JsonReport {
 public:
  JsonReport(const Structure& structure, Text& out) : structure_(structure), out_(out) {}

  void Write() {
    out_.Add("{{\"simplified\":{}", structure_.simplified);
    Open("classes");
    for (const Class& type : structure_.classes) {
      if (type.listed) Add(Describe(type));
    }
    Open("predicates");
    for (const Predicate& predicate : structure_.predicates) {
      Add(Json().Set("predicate", Bare(predicate.term)).Set("count", predicate.count));
    }
    Open("properties");
    ForEachProperty([&](Json json, const Property& property) {
      Add(json.Set("count", property.count).Set("forward", Spell(property.forward)));
    });
    Open("links");
    ForEachProperty([&](const Json& start, const Property& property) {
      for (const Link& link : property.links) {
        Json json = start;
        json.Set("target", Bare(structure_.TermOf(link.target))).Set("count", link.count);
        Add(json.Set("forward", Spell(link.forward)).Set("reverse", Spell(link.reverse)));
      }
    });
    Open("errors");
    for (const Flaw& flaw : structure_.flaws) Add(Describe(flaw));
    out_.Add("]}}\n");
  }

 private:
  void Open(std::string_view key) {
    out_.Add("{},\"{}\":[", std::exchange(in_list_, true) ? "]" : "", key);
    first_ = true;
  }
  void Add(const Json& element) {
    out_.Add("{}{}", std::exchange(first_, false) ? "" : ",", element.text());
  }

  void ForEachProperty(const std::function<void(const Json&, const Property&)>& take) const {
    for (const Class& type : structure_.classes) {
      for (const Property& property : type.properties) {
        const std::string& predicate = structure_.predicates[property.predicate].term;
        take(Json().Set("class", Bare(type.term)).Set("predicate", Bare(predicate)), property);
      }
    }
  }

  Json Describe(const Class& type) const {
    std::vector<std::string_view> parents;
    parents.reserve(type.parents.size());
    for (const ClassIndex i : type.parents) parents.push_back(Bare(structure_.classes[i].term));
    Json json;
    json.Set("class", Bare(type.term)).Set("instances", type.instances);
    json.Set("instances_with_subclasses", type.instances_with_subclasses);
    return json.Set("subclass_of", parents).Set("concept", type.is_concept());
  }

  Json Describe(const Flaw& flaw) const {
    const std::string& predicate = structure_.predicates[flaw.predicate].term;
    std::vector<std::string> examples;
    examples.reserve(flaw.examples.size());
    for (const auto& [subject, object] : flaw.examples) {
      examples.push_back(fmt::format("{} {} {} .", subject, predicate, object));
    }
    Json json;
    json.Set("kind", Spell(flaw.kind)).Set("predicate", Bare(predicate));
    return json.Set("count", flaw.count).Set("examples", examples);
  }

  const Structure& structure_;
  Text& out_;
  bool in_list_ = false;
  bool first_ = true;
};

struct StructureRequest {
  std::string image;
  std::string output = "-";
  StructureFormat format = StructureFormat::kTable;
  StructureOptions options;
  bool reverse_cardinalities = false;
  DiagramLimits limits;
  WorkOptions work;

  bool to_file() const { return output != "-" && output != "/dev/stdout"; }
  bool has_picture() const { return format >= StructureFormat::kSvg; }
};

StructureRequest ParseStructureRequest(Command& command) {
  StructureRequest request;
  StructureOptions& options = request.options;
  const std::vector<FormatName> formats = StructureFormats();
  std::string format;
  command.Text("IMAGE", "", request.image, "The image");
  command.Required();
  command.Text("-o,--output", "FILE", request.output,
               "Its name gives the format; default: standard output");
  command.Text("--format", "F", format, FormatNames(formats) + "; default: table");
  command.Flag("--simplify", options.simplify, "Merge links along the subclass hierarchy");
  command.Option("--graph", "IRI", "Only this graph; \"default\" for the default graph",
                 [&](const std::string& graph) { options.graph = graph; });
  command.Flag("--concept-classes", options.concept_classes,
               "Also list the classes that have no instances");
  command.Flag("--subclasses-as-instances", options.subclasses_as_instances,
               "Take rdfs:subClassOf for rdf:type too");
  command.Flag("--drop-owl-classes", options.drop_owl_classes,
               "Leave out OWL's own classes, but for owl:Class");
  command.Flag("--all-predicates", options.all_predicates,
               "Also those of lists and reification, rdf:value, domain and range");
  command.Flag("--reverse-cardinalities", request.reverse_cardinalities,
               "In OWL, restrict inverse properties too");
  command.Count("--max-boxes", request.limits.boxes, "In a picture; default: 400");
  command.Count("--max-arrows", request.limits.arrows, "In a picture; default: by the boxes");
  request.work.Declare(command);
  command.Parse(
      "ingot structure books\ningot structure books --simplify -o books.html\n"
      "ingot structure books --format shacl -o shapes.ttl");

  const bool json = request.work.json;
  request.format =
      static_cast<StructureFormat>(ChooseFormat(formats, format, request.output, json ? 1 : 0));
  const StructureFormat chosen = request.format;
  if (json && !request.to_file() && chosen != StructureFormat::kJson) {
    throw UsageError("--json with another format needs -o FILE: both take standard output");
  }
  if (options.subclasses_as_instances && chosen >= StructureFormat::kOwl &&
      chosen <= StructureFormat::kShacl) {
    throw UsageError("OWL, ShEx and SHACL don't take subclasses for instances: drop that option");
  }
  if (request.reverse_cardinalities && chosen != StructureFormat::kOwl) {
    throw UsageError("--reverse-cardinalities needs --format owl");
  }
  options.inherit = chosen == StructureFormat::kOwl;
  return request;
}

void WriteStructure(const Structure& structure, const StructureRequest& request,
                    std::string_view svg, Text& out) {
  switch (request.format) {
    case StructureFormat::kTable:
      return WriteTable(structure, out);
    case StructureFormat::kJson:
      return JsonReport(structure, out).Write();
    case StructureFormat::kRdf:
      return WriteRdf(structure, out);
    case StructureFormat::kOwl:
      return WriteOwl(structure, request.reverse_cardinalities, out);
    case StructureFormat::kShex:
      return WriteShex(structure, out);
    case StructureFormat::kShacl:
      return WriteShacl(structure, out);
    case StructureFormat::kXgmml:
      return WriteXgmml(structure, out);
    case StructureFormat::kDot:
      return out.AddRaw(ClassDiagram(structure, request.limits));
    case StructureFormat::kSvg:
      return out.Add("{}{}", kXmlDeclaration, svg);
    case StructureFormat::kHtml:
      return WriteHtml(structure, svg, out);
  }
}

// "books.xgmml" gives "books_error.xgmml".
std::string ErrorReportPath(std::string_view path) {
  constexpr std::string_view kEnding = ".xgmml";
  if (path.ends_with(kEnding)) path.remove_suffix(kEnding.size());
  return fmt::format("{}_error{}", path, kEnding);
}

}  // namespace
}  // namespace analysis

int RunStructure(Command& command) {
  using namespace analysis;
  const StructureRequest request = ParseStructureRequest(command);
  Console console(request.work);
  Job& job = console.job();
  const Image image = Image::Open(job.files(), request.image);
  if (request.has_picture()) RequireGraphviz(job.progress());
  Output output(job.files(), image, request.output);
  const Structure structure = RecoverStructure(job, image, request.options);
  const std::string svg =
      request.has_picture() ? LayOut(ClassDiagram(structure, request.limits), job.progress()) : "";
  console.EndProgress();

  WriteStructure(structure, request, svg, output.text());
  std::string written = request.output;
  if (request.format == StructureFormat::kXgmml && !OutputFile::IsDirect(job.files(), written)) {
    Output errors(job.files(), image, ErrorReportPath(request.output));
    WriteXgmmlErrors(structure, errors.text());
    errors.Commit();
    written += " and " + ErrorReportPath(request.output);
  }
  output.Commit();
  if (request.to_file() && request.work.json) {
    Text out(Print);
    JsonReport(structure, out).Write();
    out.Flush();
  } else if (request.to_file() && !request.work.quiet) {
    job.progress().Say(fmt::format("Wrote {} to {} in {}.", Headline(structure), written,
                                   FormatDuration(console.seconds())));
  }
  return kDone;
}

}  // namespace ingot
