#include "tools/analysis/class_diagram.h"

#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/structure/formats.h"

namespace ingot {

std::string ClassDiagramSvg(Job& job, const Image& image) {
  using namespace analysis;
  RequireGraphviz(job.progress());
  return LayOut(ClassDiagram(RecoverStructure(job, image, {.simplify = true}), {}), job.progress());
}

}  // namespace ingot
