#include "tools/analysis/structure/document.h"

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

}  // namespace ingot::analysis
