// The structure as networks for Cytoscape, with the columns that RDF2Graph gives them.

#include <set>

#include "format/syntax/write/xml_text.h"
#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {
namespace {

void OpenNetwork(std::string_view label, Text& out) {
  out.Add("{}<graph label=\"{}\" directed=\"1\" xmlns=\"http://www.cs.rpi.edu/XGMML\">\n",
          kXmlDeclaration, Escaped(label));
}

void Column(std::string_view name, std::string_view value, Text& out,
            std::string_view type = "string") {
  out.Add("    <att name=\"{}\" type=\"{}\" value=\"{}\"/>\n", name, type, Escaped(value));
}

// Cytoscape's integers have 32 bits.
void Column(std::string_view name, uint64_t count, Text& out) {
  Column(name, std::to_string(count), out, "real");
}

// Readers take ids for numbers.
uint64_t NodeId(Target target) { return uint64_t{target.index} * 5 + target.kind + 1; }

void WriteNode(const Structure& structure, const Names& names, Target target, Text& out) {
  constexpr std::string_view kKinds[] = {"class", "datatype", "triple term", "external", "invalid"};
  const std::string_view term = structure.TermOf(target);
  const Class* type = target.kind == Target::kClass ? &structure.classes[target.index] : nullptr;
  out.Add("  <node id=\"{}\" label=\"{}\">\n", NodeId(target), Escaped(names.Label(term)));
  Column("full IRI", Bare(term), out);
  Column("kind", type != nullptr && type->is_concept() ? "concept" : kKinds[target.kind], out);
  if (type != nullptr) {
    Column("count", type->instances, out);
    Column("child instance count", type->instances_with_subclasses, out);
  }
  out.Add("    <graphics type=\"{}\" fill=\"{}\"/>\n  </node>\n",
          type != nullptr ? "ROUND_RECTANGLE" : "ELLIPSE",
          type != nullptr                   ? "#dbe7f6"
          : target.kind == Target::kInvalid ? "#f6c9c9"
                                            : "#fdf1d6");
}

void WriteEdges(const Structure& structure, const Names& names, ClassIndex index, Text& out) {
  const Class& type = structure.classes[index];
  const auto open = [&](Target target, const std::string& label) {
    out.Add("  <edge source=\"{}\" target=\"{}\" label=\"{}\">\n", NodeId({Target::kClass, index}),
            NodeId(target), Escaped(label));
    Column("source", names.Label(type.term), out);
    Column("predicate name", label, out);
    Column("destination type", names.Label(structure.TermOf(target)), out);
  };
  for (const ClassIndex parent : ListedParents(structure, index)) {
    open({Target::kClass, parent}, "subClassOf");
    out.Add("    <graphics fill=\"#3b82d6\"/>\n  </edge>\n");
  }
  for (const Property& property : type.properties) {
    const std::string& predicate = structure.predicates[property.predicate].term;
    for (const Link& link : property.links) {
      open(link.target, names.Label(predicate));
      Column("full predicate", Bare(predicate), out);
      Column("count", link.count, out);
      Column("forward multiplicity", Spell(link.forward), out);
      Column("reverse multiplicity", Spell(link.reverse), out);
      Column("is_simple", link.target.kind == Target::kDatatype ? "1" : "0", out, "boolean");
      out.Add("  </edge>\n");
    }
  }
}

std::string DescribeError(const Structure& structure, const Flaw& flaw) {
  return fmt::format("{} {}: {} {}", Spell(flaw.kind),
                     Bare(structure.predicates[flaw.predicate].term),
                     FormatCountOf(flaw.count, "statement"), Explain(flaw.kind));
}

}  // namespace

void WriteXgmml(const Structure& structure, Text& out) {
  const Names names = NamesOf(structure);
  OpenNetwork(structure.name, out);
  if (!structure.flaws.empty()) {
    out.Add("  <att name=\"errors\" type=\"list\">\n");
    for (const Flaw& flaw : structure.flaws) Column("errors", DescribeError(structure, flaw), out);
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

void WriteXgmmlErrors(const Structure& structure, Text& out) {
  const Names names = NamesOf(structure);
  OpenNetwork(structure.name + " errors", out);
  constexpr uint64_t kFirstPredicateId = 4;
  std::set<Flaw::Kind> kinds;
  std::set<uint32_t> predicates;
  for (const Flaw& flaw : structure.flaws) {
    if (kinds.insert(flaw.kind).second) {
      out.Add("  <node id=\"{}\" label=\"{}\"/>\n", flaw.kind + 1, Spell(flaw.kind));
    }
    if (!predicates.insert(flaw.predicate).second) continue;
    const Predicate& predicate = structure.predicates[flaw.predicate];
    out.Add("  <node id=\"{}\" label=\"{}\">\n", kFirstPredicateId + flaw.predicate,
            Escaped(names.Label(predicate.term)));
    Column("full IRI", Bare(predicate.term), out);
    Column("count", predicate.count, out);
    out.Add("  </node>\n");
  }
  for (const Flaw& flaw : structure.flaws) {
    out.Add("  <edge source=\"{}\" target=\"{}\" label=\"{}\">\n",
            kFirstPredicateId + flaw.predicate, flaw.kind + 1, Spell(flaw.kind));
    Column("count", flaw.count, out);
    Column("examples", Joined(ExamplesOf(structure, flaw), " "), out);
    out.Add("  </edge>\n");
  }
  out.Add("</graph>\n");
}

}  // namespace ingot::analysis
