#include "tools/analysis/structure/shapes.h"

#include <set>

#include "format/rdf/characters.h"
#include "tools/analysis/scan/sorted.h"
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
      has_nameless_members_(structure.classes.size()) {
  std::set<std::string> taken{"external", "invalid"};
  std::vector<ClassIndex> nameless;
  for (ClassIndex i = 0; i < structure.classes.size(); ++i) {
    const Class& type = structure.classes[i];
    std::string name = names_.Label(type.term);
    std::ranges::replace_if(name, std::not_fn(IsAsciiAlphanumeric), '_');
    // No label has a hyphen, so the second try succeeds.
    if (!taken.insert(name).second) name += fmt::format("-{}", i);
    shape_names_.push_back("shape:" + name);
    if (!HasIri(type)) nameless.push_back(i);
    if (!structure.inherited || type.is_concept()) continue;
    for (const ClassIndex parent : type.parents) children_[parent].push_back(i);
  }
  if (structure.inherited) nameless = Ancestry(structure.classes).AtOrAbove(nameless);
  for (const ClassIndex index : nameless) has_nameless_members_[index] = true;
}

bool Shapes::HasShape(ClassIndex index) const {
  const Class& type = structure_.classes[index];
  return type.listed && HasIri(type) && structure_.Population(type) > 0;
}

std::vector<ClassIndex> Shapes::MembersOf(ClassIndex index) const {
  if (has_nameless_members_[index]) return {};
  std::set<ClassIndex> below{index};
  for (std::vector<ClassIndex> waiting{index}; !waiting.empty();) {
    const std::vector<ClassIndex>& children = children_[waiting.back()];
    waiting.pop_back();
    for (const ClassIndex child : children) {
      if (below.insert(child).second) waiting.push_back(child);
    }
  }
  return {below.begin(), below.end()};
}

bool Shapes::CanTell(Target target) const {
  if (target.kind == Target::kClass) return !has_nameless_members_[target.index];
  return target.kind != Target::kTripleTerm;
}

Constraint Shapes::ConstraintOf(const Property& property) const {
  const auto ill_typed = [&](Target target) {
    return target.kind == Target::kDatatype && Contains(property.ill_typed, target.index);
  };
  Constraint constraint;
  const bool closed = !property.open && std::ranges::all_of(property.values, [&](Target target) {
    return CanTell(target);
  });
  if (closed) {
    constraint.any_literal = !property.ill_typed.empty();
    for (const Target target : property.values) {
      if (constraint.any_literal && target.kind == Target::kDatatype) continue;
      constraint.values.push_back(target);
    }
  }
  for (const Link& link : property.links) {
    if (!CanTell(link.target) || ill_typed(link.target)) continue;
    // Leave out what the rest implies.
    const bool only = closed && property.values.size() == 1;
    const Quota quota{link.target, IsRequired(link.forward) && !only,
                      IsSingle(link.forward) && !IsSingle(property.forward)};
    if (quota.at_least_one || quota.at_most_one) constraint.quotas.push_back(quota);
  }
  return constraint;
}

}  // namespace ingot::analysis
