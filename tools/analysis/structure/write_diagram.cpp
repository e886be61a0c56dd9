// Converts a Structure to a class diagram.

#include "tools/analysis/structure/document.h"

namespace ingot::analysis {

std::string ClassDiagram(const Structure& structure, const DiagramLimits& limits,
                         MemoryAccount& memory) {
  const TermNames names = NamesOf(structure);
  const std::vector<ClassIndex> classes = LargestFirst(structure);
  Diagram diagram{memory, fmt::format("{}: {}", structure.name, Headline(structure))};
  std::vector<size_t> box_of(structure.classes.size());
  diagram.boxes.resize(classes.size());
  for (size_t box = 0; box < classes.size(); ++box) {
    box_of[classes[box]] = box;
    diagram.boxes[box].title = names.Label(structure.classes[classes[box]].term);
  }
  // Boxes beyond the limit are not drawn. They need only a title, to be named as targets.
  for (size_t from = 0; from < std::min<uint64_t>(classes.size(), limits.boxes); ++from) {
    const Class& type = structure.classes[classes[from]];
    Box& box = diagram.boxes[from];
    box.id = fmt::format("class-{}", classes[from]);
    box.note = DescribeInstances(type);
    box.tooltip = WithoutBrackets(type.term);
    box.style = type.instances > 0 ? Box::kSolid : Box::kHollow;
    for (const ClassIndex parent : ListedParents(structure, classes[from])) {
      diagram.AddArrow({from, box_of[parent], Arrow::kSubclass, "subClassOf", "",
                        type.instances_with_subclasses});
    }
    for (const Property& property : type.properties) {
      const std::string name = names.Label(structure.PredicateOf(property));
      for (const Link& link : property.links) {
        const std::string note(ToString(link.forward));
        if (link.target.kind == Target::kClass) {
          diagram.AddArrow(
              {from, box_of[link.target.index], Arrow::kPlain, name, note, link.count});
        } else {
          diagram.AddRow(from, {name, names.Label(structure.TermOf(link.target)), note, link.count,
                                link.target.kind == Target::kInvalid});
        }
      }
    }
  }
  return ToDot(std::move(diagram), limits);
}

}  // namespace ingot::analysis
