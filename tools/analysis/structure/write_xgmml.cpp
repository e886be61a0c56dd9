// Writes a Structure as XGMML networks for Cytoscape, with the same columns as RDF2Graph.

#include <set>

#include "format/syntax/write/xml_text.h"
#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

void BeginNetwork(std::string_view label, TextWriter& out) {
  out.Add("{}<graph label=\"{}\" directed=\"1\" xmlns=\"http://www.cs.rpi.edu/XGMML\">\n",
          kXmlDeclaration, EscapeXml(label));
}

void WriteColumn(std::string_view name, std::string_view value, TextWriter& out,
                 std::string_view type = "string") {
  out.Add("    <att name=\"{}\" type=\"{}\" value=\"{}\"/>\n", name, type, EscapeXml(value));
}

// Counts are written as reals, because Cytoscape's integers have only 32 bits.
void WriteColumn(std::string_view name, uint64_t count, TextWriter& out) {
  WriteColumn(name, std::to_string(count), out, "real");
}

// XGMML readers require numeric ids.
uint64_t NodeId(Target target) { return uint64_t{target.index} * 5 + target.kind + 1; }

void WriteNode(const Structure& structure, const TermNames& names, Target target, TextWriter& out) {
  constexpr std::string_view kKinds[] = {"class", "datatype", "triple term", "external", "invalid"};
  const std::string_view term = structure.TermOf(target);
  const Class* type = target.kind == Target::kClass ? &structure.classes[target.index] : nullptr;
  out.Add("  <node id=\"{}\" label=\"{}\">\n", NodeId(target), EscapeXml(names.Label(term)));
  WriteColumn("full IRI", WithoutBrackets(term), out);
  WriteColumn("kind", type != nullptr && type->is_concept() ? "concept" : kKinds[target.kind], out);
  if (type != nullptr) {
    WriteColumn("count", type->instances, out);
    WriteColumn("child instance count", type->instances_with_subclasses, out);
  }
  out.Add("    <graphics type=\"{}\" fill=\"{}\"/>\n  </node>\n",
          type != nullptr ? "ROUND_RECTANGLE" : "ELLIPSE",
          type != nullptr                   ? "#dbe7f6"
          : target.kind == Target::kInvalid ? "#f6c9c9"
                                            : "#fdf1d6");
}

void WriteEdges(const Structure& structure, const TermNames& names, ClassIndex index,
                TextWriter& out) {
  const Class& type = structure.classes[index];
  const auto open = [&](Target target, const std::string& label) {
    out.Add("  <edge source=\"{}\" target=\"{}\" label=\"{}\">\n", NodeId({Target::kClass, index}),
            NodeId(target), EscapeXml(label));
    WriteColumn("source", names.Label(type.term), out);
    WriteColumn("predicate name", label, out);
    WriteColumn("destination type", names.Label(structure.TermOf(target)), out);
  };
  for (const ClassIndex parent : ListedParents(structure, index)) {
    open({Target::kClass, parent}, "subClassOf");
    out.Add("    <graphics fill=\"#3b82d6\"/>\n  </edge>\n");
  }
  for (const Property& property : type.properties) {
    const std::string& predicate = structure.PredicateOf(property);
    for (const Link& link : property.links) {
      open(link.target, names.Label(predicate));
      WriteColumn("full predicate", WithoutBrackets(predicate), out);
      WriteColumn("count", link.count, out);
      WriteColumn("forward multiplicity", ToString(link.forward), out);
      WriteColumn("reverse multiplicity", ToString(link.reverse), out);
      WriteColumn("is_simple", link.target.kind == Target::kDatatype ? "1" : "0", out, "boolean");
      out.Add("  </edge>\n");
    }
  }
}

std::string DescribeViolation(const Structure& structure, const Violation& violation) {
  return fmt::format("{} {}: {}", ToString(violation.kind),
                     WithoutBrackets(structure.PredicateOf(violation)),
                     ExplainViolation(violation));
}

}  // namespace

void WriteXgmml(const Structure& structure, TextWriter& out) {
  const TermNames names = NamesOf(structure);
  BeginNetwork(structure.name, out);
  if (!structure.violations.empty()) {
    out.Add("  <att name=\"errors\" type=\"list\">\n");
    for (const Violation& violation : structure.violations)
      WriteColumn("errors", DescribeViolation(structure, violation), out);
    out.Add("  </att>\n");
  }
  const std::vector<ClassIndex> classes = LargestFirst(structure);
  std::set<Target> nodes;
  for (const ClassIndex index : classes) {
    nodes.insert({Target::kClass, index});
    for (const Property& property : structure.classes[index].properties) {
      for (const Link& link : property.links) nodes.insert(link.target);
    }
  }
  for (const Target target : nodes) WriteNode(structure, names, target, out);
  for (const ClassIndex index : classes) WriteEdges(structure, names, index, out);
  out.Add("</graph>\n");
}

void WriteXgmmlErrors(const Structure& structure, TextWriter& out) {
  const TermNames names = NamesOf(structure);
  BeginNetwork(structure.name + " errors", out);
  constexpr uint64_t kFirstPredicateId = 4;
  std::set<Violation::Kind> kinds;
  std::set<uint32_t> predicates;
  for (const Violation& violation : structure.violations) {
    if (kinds.insert(violation.kind).second) {
      out.Add("  <node id=\"{}\" label=\"{}\"/>\n", violation.kind + 1, ToString(violation.kind));
    }
    if (!predicates.insert(violation.predicate).second) continue;
    const Predicate& predicate = structure.predicates[violation.predicate];
    out.Add("  <node id=\"{}\" label=\"{}\">\n", kFirstPredicateId + violation.predicate,
            EscapeXml(names.Label(predicate.term)));
    WriteColumn("full IRI", WithoutBrackets(predicate.term), out);
    WriteColumn("count", predicate.count, out);
    out.Add("  </node>\n");
  }
  for (const Violation& violation : structure.violations) {
    out.Add("  <edge source=\"{}\" target=\"{}\" label=\"{}\">\n",
            kFirstPredicateId + violation.predicate, violation.kind + 1, ToString(violation.kind));
    WriteColumn("count", violation.count, out);
    WriteColumn("examples", Join(ExamplesOf(structure, violation), " "), out);
    out.Add("  </edge>\n");
  }
  out.Add("</graph>\n");
}

}  // namespace ingot::analysis
