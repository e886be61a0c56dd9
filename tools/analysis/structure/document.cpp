#include "tools/analysis/structure/document.h"

#include "format/syntax/write/xml_text.h"
#include "tools/analysis/draw/graphviz.h"

namespace ingot::analysis {

std::vector<FormatName> StructureFormats() {
  return {{"table", {".txt"}},   {"json", {".json"}},
          {"rdf", {".ttl"}},     {"owl", {".owl", ".owl.ttl"}},
          {"shex", {".shex"}},   {"shacl", {".shacl", "shacl.ttl", "shapes.ttl"}},
          {"xgmml", {".xgmml"}}, {"dot", {".dot", ".gv"}},
          {"svg", {".svg"}},     {"html", {".html", ".htm"}}};
}

std::string StructureDocument::Draw(const Structure& structure, const DiagramLimits& limits,
                                    Budget& budget, Progress& progress) const {
  if (format < StructureFormat::kDot) return "";
  const std::string dot = ClassDiagram(structure, limits, budget);
  return needs_graphviz() ? LayOut(dot, progress) : dot;
}

void StructureDocument::Write(const Structure& structure, std::string_view picture,
                              Text& out) const {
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
      return out.AddRaw(picture);
    case StructureFormat::kSvg:
      return out.Add("{}{}", kXmlDeclaration, picture);
    case StructureFormat::kHtml:
      return WriteHtml(structure, picture, out);
  }
}

std::string ErrorReportPath(std::string_view path) {
  constexpr std::string_view kEnding = ".xgmml";
  if (path.ends_with(kEnding)) path.remove_suffix(kEnding.size());
  return fmt::format("{}_error{}", path, kEnding);
}

}  // namespace ingot::analysis
