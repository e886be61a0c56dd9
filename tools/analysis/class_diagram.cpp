#include "tools/analysis/class_diagram.h"

#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/structure/formats.h"

namespace ingot {

std::string ClassDiagramSvg(Job& job, const Image& image) {
  using namespace analysis;
  RequireGraphviz(job.progress());
  Budget budget = StructureBudget(job, image);
  const Structure structure = RecoverStructure(job, image, {.simplify = true}, budget);
  return LayOut(ClassDiagram(structure, {}, budget), job.progress());
}

}  // namespace ingot
