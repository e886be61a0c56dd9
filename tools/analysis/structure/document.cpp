#include "tools/analysis/structure/document.h"

#include <algorithm>
#include <set>

#include "format/rdf/term.h"
#include "format/syntax/write/xml_text.h"
#include "tools/analysis/output/graphviz.h"

namespace ingot::analysis {

std::vector<OutputFormat> StructureFormats() {
  return {{"table", {".txt"}},   {"json", {".json"}},
          {"rdf", {".ttl"}},     {"owl", {".owl", ".owl.ttl"}},
          {"shex", {".shex"}},   {"shacl", {".shacl", "shacl.ttl", "shapes.ttl"}},
          {"xgmml", {".xgmml"}}, {"dot", {".dot", ".gv"}},
          {"svg", {".svg"}},     {"html", {".html", ".htm"}}};
}

std::string StructureDocument::Draw(const Structure& structure, const DiagramLimits& limits,
                                    MemoryAccount& memory, Progress& progress) const {
  if (format < StructureFormat::kDot) return "";
  const std::string dot = ClassDiagram(structure, limits, memory);
  return needs_graphviz() ? RenderSvg(dot, progress) : dot;
}

void StructureDocument::Write(const Structure& structure, std::string_view diagram,
                              TextWriter& out) const {
  switch (format) {
    case StructureFormat::kTable:
      return WriteTable(structure, out);
    case StructureFormat::kJson:
      return WriteJson(structure, out);
    case StructureFormat::kRdf:
      return WriteRdf(structure, out);
    case StructureFormat::kOwl:
      return WriteOwl(structure, reverse_cardinalities, out);
    case StructureFormat::kShex:
      return WriteShex(structure, out);
    case StructureFormat::kShacl:
      return WriteShacl(structure, out);
    case StructureFormat::kXgmml:
      return WriteXgmml(structure, out);
    case StructureFormat::kDot:
      return out.AddRaw(diagram);
    case StructureFormat::kSvg:
      return out.Add("{}{}", kXmlDeclaration, diagram);
    case StructureFormat::kHtml:
      return WriteHtml(structure, diagram, out);
  }
}

std::string ErrorReportPath(std::string_view path) {
  constexpr std::string_view kExtension = ".xgmml";
  if (path.ends_with(kExtension)) path.remove_suffix(kExtension.size());
  return fmt::format("{}_error{}", path, kExtension);
}

TermNames NamesOf(const Structure& structure, const std::vector<Prefix>& fixed) {
  std::vector<std::string_view> terms(structure.datatypes.begin(), structure.datatypes.end());
  for (const Predicate& predicate : structure.predicates) terms.emplace_back(predicate.term);
  for (const Class& type : structure.classes) terms.emplace_back(type.term);
  return {fixed, structure.prefixes, std::move(terms)};
}

bool HasIri(const Class& type) { return KindOf(type.term) == TermKind::kIri; }

std::string SerializeClass(const Structure& structure, const TermNames& names, ClassIndex index) {
  const Class& type = structure.classes[index];
  return HasIri(type) ? names.Serialize(type.term) : fmt::format("_:class{}", index);
}

void WritePrefixes(const TermNames& names, TextWriter& out) {
  for (const Prefix& prefix : names.prefixes()) {
    out.Add("@prefix {}: <{}> .\n", prefix.name, prefix.iri);
  }
}

std::vector<ClassIndex> LargestFirst(const Structure& structure) {
  std::vector<ClassIndex> order;
  for (ClassIndex i = 0; i < structure.classes.size(); ++i) {
    if (structure.classes[i].listed) order.push_back(i);
  }
  std::ranges::stable_sort(order, std::greater(), [&](ClassIndex i) {
    return structure.Population(structure.classes[i]);
  });
  return order;
}

std::vector<ClassIndex> ListedParents(const Structure& structure, ClassIndex index) {
  std::vector<ClassIndex> listed;
  std::set<ClassIndex> seen{index};
  for (std::vector<ClassIndex> pending{index}; !pending.empty();) {
    const Class& type = structure.classes[pending.back()];
    pending.pop_back();
    for (const ClassIndex parent : type.parents) {
      if (!seen.insert(parent).second) continue;
      (structure.classes[parent].listed ? listed : pending).push_back(parent);
    }
  }
  std::ranges::sort(listed);
  return listed;
}

std::string Headline(const Structure& structure) {
  uint64_t classes = 0;
  uint64_t links = 0;
  for (const Class& type : structure.classes) {
    classes += type.listed ? 1 : 0;
    for (const Property& property : type.properties) links += property.links.size();
  }
  return fmt::format("{} {}, {}, {}{}, {}", FormatCount(classes),
                     classes == 1 ? "class" : "classes",
                     FormatCountOf(structure.predicates.size(), "predicate"),
                     FormatCountOf(links, "link"), structure.simplified ? " (simplified)" : "",
                     FormatCountOf(structure.violations.size(), "error"));
}

std::string DescribeInstances(const Class& type) {
  if (type.is_concept()) return "concept class";
  const std::string all = FormatCount(type.instances_with_subclasses);
  if (type.instances == 0) return all + " in subclasses";
  std::string direct = FormatCountOf(type.instances, "instance");
  if (type.instances == type.instances_with_subclasses) return direct;
  return fmt::format("{}, {} with subclasses", direct, all);
}

std::vector<std::string> ExamplesOf(const Structure& structure, const Violation& violation) {
  const std::string& predicate = structure.PredicateOf(violation);
  std::vector<std::string> examples;
  examples.reserve(violation.examples.size());
  for (const auto& [subject, object] : violation.examples) {
    examples.push_back(fmt::format("{} {} {} .", subject, predicate, object));
  }
  return examples;
}

std::string ExplainViolation(const Violation& violation) {
  constexpr std::string_view kTexts[] = {"whose subject has no class",
                                         "whose object has properties but no class",
                                         "whose predicate is also a class"};
  return fmt::format("{} {}", FormatCountOf(violation.count, "statement"), kTexts[violation.kind]);
}

}  // namespace ingot::analysis
