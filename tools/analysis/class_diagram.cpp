#include "tools/analysis/class_diagram.h"

#include "tools/analysis/output/graphviz.h"
#include "tools/analysis/structure/document.h"

namespace ingot {

std::string ClassDiagramSvg(Job& job, const Image& image) {
  using namespace analysis;
  RequireGraphviz(job.progress());
  AnalysisMemory memory = StructureMemory(job, image);
  const Structure structure = AnalyzeStructure(job, image, {.simplify = true}, memory);
  return RenderSvg(ClassDiagram(structure, {}, memory), job.progress());
}

}  // namespace ingot
