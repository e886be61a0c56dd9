#include "tools/analysis/structure/hierarchy.h"

#include <map>
#include <queue>
#include <set>

#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted.h"

namespace ingot::analysis {
namespace {

constexpr uint64_t kParentsBytes = 128;
constexpr uint64_t kGroupBytes = 192;

using Parents = std::map<Id, std::vector<Id>>;

// The stated parents of `waiting` and of all above them.
Parents ReadParents(PairReader& reader, Id subclass_of, std::vector<Id> waiting, Loan& loan) {
  Parents parents;
  while (!waiting.empty()) {
    SortDistinct(waiting);
    for (const Id id : std::exchange(waiting, {})) {
      const auto [entry, fresh] = parents.try_emplace(id);
      if (!fresh) continue;
      std::vector<Id>& list = entry->second;
      reader.ForEach(Range::Of(subclass_of, id, id + 1), [&](const Pairs& pairs) {
        list.insert(list.end(), pairs.far, pairs.far + pairs.size);
      });
      loan.Take(kParentsBytes + 4 * sizeof(Id) * list.size());
      waiting.insert(waiting.end(), list.begin(), list.end());
    }
  }
  return parents;
}

// The nearest ancestors that are among `classes`.
std::vector<ClassIndex> NearestParents(const Parents& parents, const std::vector<Id>& classes,
                                       Id id) {
  std::vector<ClassIndex> nearest;
  std::set<Id> seen{id};
  for (std::vector<Id> waiting{id}; !waiting.empty();) {
    const std::vector<Id>& stated = parents.at(waiting.back());
    waiting.pop_back();
    for (const Id parent : stated) {
      if (!seen.insert(parent).second) continue;
      if (Contains(classes, parent)) {
        nearest.push_back(RankOf(classes, parent));
      } else {
        waiting.push_back(parent);
      }
    }
  }
  SortDistinct(nearest);
  return nearest;
}

bool IsUniversal(const Class& type) {
  return type.term == rdfs::kResource || type.term == "<http://www.w3.org/2002/07/owl#Thing>";
}

}  // namespace

std::vector<Id> ReadClasses(const Triples& triples, const std::vector<TypeSets::Set>& sets,
                            bool concepts, Structure& structure, Budget& budget,
                            Progress& progress) {
  Loan loan(budget);
  std::vector<Id> ids;
  for (const TypeSets::Set& set : sets) {
    loan.Take(3 * sizeof(Id) * set.classes.size());
    ids.insert(ids.end(), set.classes.begin(), set.classes.end());
  }
  SortDistinct(ids);
  const Id subclass_of = triples.Find(rdfs::kSubClassOf);
  PairReader reader(triples, kBySubject, progress);
  std::vector<Id> start = ids;
  if (concepts) {
    reader.ForEach(Range::Of(subclass_of), [&](const Pairs& pairs) {
      loan.Take(3 * sizeof(Id) * pairs.size);
      start.insert(start.end(), pairs.near, pairs.near + pairs.size);
    });
  }
  const Parents parents = ReadParents(reader, subclass_of, std::move(start), loan);

  Dictionary dictionary(triples.image());
  const Id first_iri = dictionary.LowerBound("<=");
  const Id end_of_iris = dictionary.LowerBound("_");
  for (const auto& [id, above] : parents) {
    if (id >= first_iri && id < end_of_iris) ids.push_back(id);
  }
  SortDistinct(ids);
  budget.Take(ids.size() * (sizeof(Class) + 64));
  structure.classes.reserve(ids.size());
  for (const Id id : ids) {
    progress.ThrowIfStopRequested();
    structure.classes.push_back(
        {.term = budget.Keep(dictionary.Term(id)), .parents = NearestParents(parents, ids, id)});
    budget.Take(2 * sizeof(ClassIndex) * structure.classes.back().parents.size());
  }
  return ids;
}

std::vector<ClassIndex> Ancestry::AtOrAbove(std::span<const ClassIndex> start) {
  std::vector<ClassIndex> found;
  const auto add = [&](ClassIndex index) {
    if (!seen_[index]) found.push_back(index);
    seen_[index] = true;
  };
  for (const ClassIndex index : start) add(index);
  for (size_t next = 0; next < found.size();) {
    for (const ClassIndex parent : classes_[found[next++]].parents) add(parent);
  }
  for (const ClassIndex index : found) seen_[index] = false;
  std::ranges::sort(found);
  return found;
}

Simplifier::Simplifier(const std::vector<Class>& classes, Budget& budget)
    : classes_(classes),
      budget_(budget),
      loan_(budget, classes.size() * sizeof(std::vector<ClassIndex>)),
      ancestry_(classes),
      above_(classes.size()) {}

const std::vector<ClassIndex>& Simplifier::Above(ClassIndex index) {
  std::vector<ClassIndex>& above = above_[index];
  if (above.empty()) {
    above = IsUniversal(classes_[index]) ? std::vector{index} : ancestry_.AtOrAbove(index);
    std::erase_if(above, [&](ClassIndex other) {
      const Class& type = classes_[other];
      return other != index && (IsUniversal(type) || !type.listed);
    });
    loan_.Take(16 + above.capacity() * sizeof(ClassIndex));
  }
  return above;
}

std::vector<ClassIndex> Simplifier::Roots(ClassIndex index) {
  std::vector<ClassIndex> roots;
  for (const ClassIndex candidate : Above(index)) {
    // Those with as many ancestors are on a cycle with it.
    const std::vector<ClassIndex>& above = Above(candidate);
    const auto level = [&](ClassIndex other) { return Above(other).size() == above.size(); };
    if (above[0] == candidate && std::ranges::all_of(above, level)) roots.push_back(candidate);
  }
  return roots;
}

ClassIndex Simplifier::LowestCommon(std::vector<ClassIndex> classes) {
  SortDistinct(classes);
  std::vector<ClassIndex> common = Above(classes[0]);
  for (const ClassIndex index : classes) {
    std::erase_if(common, [&](ClassIndex other) { return !Contains(Above(index), other); });
  }
  // The one with the fewest instances is the most telling. Of a cycle, this always picks the same.
  return *std::ranges::min_element(common, {}, [&](ClassIndex index) {
    const Class& type = classes_[index];
    return std::tuple(type.instances_with_subclasses, ~Above(index).size(), ~type.instances);
  });
}

Route Simplifier::Generalise(const std::vector<Route>& routes) {
  std::vector<ClassIndex> sources;
  std::vector<ClassIndex> targets;
  for (const Route& route : routes) {
    sources.push_back(route.source);
    targets.push_back(route.target.index);
  }
  Target target = routes[0].target;
  if (target.kind == Target::kClass) target.index = LowestCommon(std::move(targets));
  return {LowestCommon(std::move(sources)), target};
}

std::vector<Route> Simplifier::Merge(const std::vector<Route>& routes) {
  Loan loan(budget_);
  std::map<Route, std::vector<uint32_t>> below_roots;
  for (uint32_t i = 0; i < routes.size(); ++i) {
    const Target target = routes[i].target;
    const std::vector<ClassIndex> ends =
        target.kind == Target::kClass ? Roots(target.index) : std::vector{target.index};
    for (const ClassIndex source : Roots(routes[i].source)) {
      for (const ClassIndex end : ends) {
        std::vector<uint32_t>& members = below_roots[{source, {target.kind, end}}];
        loan.Take(members.empty() ? kGroupBytes : 2 * sizeof(uint32_t));
        members.push_back(i);
      }
    }
  }
  // With several parents a route is in several groups. The largest gets it, so that few are left.
  std::priority_queue<std::pair<size_t, Route>> largest;
  for (const auto& [roots, members] : below_roots) largest.emplace(members.size(), roots);
  std::vector<bool> taken(routes.size());
  std::vector<Route> merged;
  while (!largest.empty()) {
    const auto [size, roots] = largest.top();
    largest.pop();
    std::vector<uint32_t>& members = below_roots[roots];
    std::erase_if(members, [&](uint32_t i) { return taken[i]; });
    if (members.size() < size) {
      if (!members.empty()) largest.emplace(members.size(), roots);
      continue;
    }
    std::vector<Route> group;
    for (const uint32_t i : members) {
      taken[i] = true;
      group.push_back(routes[i]);
    }
    merged.push_back(Generalise(group));
  }
  SortDistinct(merged);
  return merged;
}

}  // namespace ingot::analysis
