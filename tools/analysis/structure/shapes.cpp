#include "tools/analysis/structure/shapes.h"

#include <set>

#include "format/rdf/characters.h"
#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/structure/hierarchy.h"

namespace ingot::analysis {
namespace {

std::vector<Prefix> WithShapePrefix(std::vector<Prefix> prefixes) {
  prefixes.push_back({"shape", std::string(Shapes::kNamespace)});
  return prefixes;
}

}  // namespace

Shapes::Shapes(const Structure& structure, std::vector<Prefix> prefixes)
    : structure_(structure),
      names_(NamesOf(structure, WithShapePrefix(std::move(prefixes)))),
      children_(structure.classes.size()),
      has_anonymous_members_(structure.classes.size()) {
  std::set<std::string> taken{"external", "invalid"};
  std::vector<ClassIndex> anonymous;
  for (ClassIndex i = 0; i < structure.classes.size(); ++i) {
    const Class& type = structure.classes[i];
    std::string name = names_.Label(type.term);
    std::ranges::replace_if(name, std::not_fn(IsAsciiAlphanumeric), '_');
    // Hyphens were just replaced, so the suffix makes the name unique.
    if (!taken.insert(name).second) name += fmt::format("-{}", i);
    shape_names_.push_back("shape:" + name);
    if (!HasIri(type)) anonymous.push_back(i);
    if (!structure.inherited || type.is_concept()) continue;
    for (const ClassIndex parent : type.parents) children_[parent].push_back(i);
  }
  if (structure.inherited) anonymous = Ancestry(structure.classes).WithAncestors(anonymous);
  for (const ClassIndex index : anonymous) has_anonymous_members_[index] = true;
}

bool Shapes::HasShape(ClassIndex index) const {
  const Class& type = structure_.classes[index];
  return type.listed && HasIri(type) && structure_.Population(type) > 0;
}

std::vector<ClassIndex> Shapes::MembersOf(ClassIndex index) const {
  if (has_anonymous_members_[index]) return {};
  std::set<ClassIndex> descendants{index};
  for (std::vector<ClassIndex> pending{index}; !pending.empty();) {
    const std::vector<ClassIndex>& children = children_[pending.back()];
    pending.pop_back();
    for (const ClassIndex child : children) {
      if (descendants.insert(child).second) pending.push_back(child);
    }
  }
  return {descendants.begin(), descendants.end()};
}

bool Shapes::IsTestable(Target target) const {
  if (target.kind == Target::kClass) return !has_anonymous_members_[target.index];
  return target.kind != Target::kTripleTerm;
}

Constraint Shapes::ConstraintOf(const Property& property) const {
  const auto ill_typed = [&](Target target) {
    return target.kind == Target::kDatatype && Contains(property.ill_typed, target.index);
  };
  Constraint constraint;
  const bool closed = !property.open && std::ranges::all_of(property.values, [&](Target target) {
    return IsTestable(target);
  });
  if (closed) {
    constraint.any_literal = !property.ill_typed.empty();
    for (const Target target : property.values) {
      if (constraint.any_literal && target.kind == Target::kDatatype) continue;
      constraint.values.push_back(target);
    }
  }
  for (const Link& link : property.links) {
    if (!IsTestable(link.target) || ill_typed(link.target)) continue;
    // Omit the limits that the property's own multiplicity and value constraint imply.
    const bool is_only_target = closed && property.values.size() == 1;
    const QualifiedCardinality cardinality{link.target, IsRequired(link.forward) && !is_only_target,
                                           IsSingle(link.forward) && !IsSingle(property.forward)};
    if (cardinality.at_least_one || cardinality.at_most_one)
      constraint.cardinalities.push_back(cardinality);
  }
  return constraint;
}

}  // namespace ingot::analysis
