#include "tools/analysis/structure/hierarchy.h"

#include <map>
#include <queue>
#include <set>

#include "tools/analysis/scan/analysis_memory.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted_vector.h"

namespace ingot::analysis {
namespace {

constexpr uint64_t kParentsBytes = 128;
constexpr uint64_t kGroupBytes = 192;

using Parents = std::map<Id, std::vector<Id>>;

// Reads the direct superclasses of the classes in `pending` and of all their ancestors.
Parents ReadParents(PairReader& reader, Id subclass_of, std::vector<Id> pending,
                    MemoryReservation& reservation) {
  Parents parents;
  while (!pending.empty()) {
    SortDistinct(pending);
    for (const Id id : std::exchange(pending, {})) {
      const auto [entry, inserted] = parents.try_emplace(id);
      if (!inserted) continue;
      std::vector<Id>& list = entry->second;
      reader.ForEach(PairRange::Of(subclass_of, id, id + 1), [&](const PairBatch& pairs) {
        list.insert(list.end(), pairs.values, pairs.values + pairs.size);
      });
      reservation.Add(kParentsBytes + 4 * sizeof(Id) * list.size());
      pending.insert(pending.end(), list.begin(), list.end());
    }
  }
  return parents;
}

// Returns the nearest ancestors of `id` that are in `classes`.
std::vector<ClassIndex> NearestParents(const Parents& parents, const std::vector<Id>& classes,
                                       Id id) {
  std::vector<ClassIndex> nearest;
  std::set<Id> seen{id};
  for (std::vector<Id> pending{id}; !pending.empty();) {
    const std::vector<Id>& stated = parents.at(pending.back());
    pending.pop_back();
    for (const Id parent : stated) {
      if (!seen.insert(parent).second) continue;
      if (Contains(classes, parent)) {
        nearest.push_back(OrdinalOf(classes, parent));
      } else {
        pending.push_back(parent);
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

std::vector<Id> ReadClasses(const TripleSet& triples, const std::vector<TypeSets::Set>& sets,
                            bool concepts, Structure& structure, MemoryAccount& memory,
                            Progress& progress) {
  MemoryReservation reservation(&memory);
  std::vector<Id> ids;
  for (const TypeSets::Set& set : sets) {
    reservation.Add(3 * sizeof(Id) * set.classes.size());
    ids.insert(ids.end(), set.classes.begin(), set.classes.end());
  }
  SortDistinct(ids);
  const Id subclass_of = triples.Find(rdfs::kSubClassOf);
  PairReader reader(triples, kBySubject, progress);
  std::vector<Id> start = ids;
  if (concepts) {
    reader.ForEach(PairRange::Of(subclass_of), [&](const PairBatch& pairs) {
      reservation.Add(3 * sizeof(Id) * pairs.size);
      start.insert(start.end(), pairs.keys, pairs.keys + pairs.size);
    });
  }
  const Parents parents = ReadParents(reader, subclass_of, std::move(start), reservation);

  Dictionary dictionary(triples.image());
  const Id first_iri = dictionary.LowerBound("<=");
  const Id end_of_iris = dictionary.LowerBound("_");
  for (const auto& [id, ancestors] : parents) {
    if (id >= first_iri && id < end_of_iris) ids.push_back(id);
  }
  SortDistinct(ids);
  memory.Reserve(ids.size() * (sizeof(Class) + 64));
  structure.classes.reserve(ids.size());
  for (const Id id : ids) {
    progress.ThrowIfStopRequested();
    structure.classes.push_back({.term = RetainTerm(dictionary.Term(id), memory),
                                 .parents = NearestParents(parents, ids, id)});
    memory.Reserve(2 * sizeof(ClassIndex) * structure.classes.back().parents.size());
  }
  return ids;
}

std::vector<ClassIndex> Ancestry::WithAncestors(std::span<const ClassIndex> start) {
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

Simplifier::Simplifier(const std::vector<Class>& classes, MemoryAccount& memory)
    : classes_(classes),
      memory_(memory),
      reservation_(&memory, classes.size() * sizeof(std::vector<ClassIndex>)),
      ancestry_(classes),
      ancestors_(classes.size()) {}

const std::vector<ClassIndex>& Simplifier::Ancestors(ClassIndex index) {
  std::vector<ClassIndex>& ancestors = ancestors_[index];
  if (ancestors.empty()) {
    ancestors = IsUniversal(classes_[index]) ? std::vector{index} : ancestry_.WithAncestors(index);
    std::erase_if(ancestors, [&](ClassIndex other) {
      const Class& type = classes_[other];
      return other != index && (IsUniversal(type) || !type.listed);
    });
    reservation_.Add(16 + ancestors.capacity() * sizeof(ClassIndex));
  }
  return ancestors;
}

std::vector<ClassIndex> Simplifier::Roots(ClassIndex index) {
  std::vector<ClassIndex> roots;
  for (const ClassIndex candidate : Ancestors(index)) {
    // An ancestor with the same number of ancestors is on a cycle with the candidate.
    const std::vector<ClassIndex>& ancestors = Ancestors(candidate);
    const auto on_same_cycle = [&](ClassIndex other) {
      return Ancestors(other).size() == ancestors.size();
    };
    if (ancestors[0] == candidate && std::ranges::all_of(ancestors, on_same_cycle))
      roots.push_back(candidate);
  }
  return roots;
}

ClassIndex Simplifier::LowestCommonAncestor(std::vector<ClassIndex> classes) {
  SortDistinct(classes);
  std::vector<ClassIndex> common = Ancestors(classes[0]);
  for (const ClassIndex index : classes) {
    std::erase_if(common, [&](ClassIndex other) { return !Contains(Ancestors(index), other); });
  }
  // The ancestor with the fewest instances is the most specific. On a cycle, the tie-breakers
  // always choose the same class.
  return *std::ranges::min_element(common, {}, [&](ClassIndex index) {
    const Class& type = classes_[index];
    return std::tuple(type.instances_with_subclasses, ~Ancestors(index).size(), ~type.instances);
  });
}

LinkKey Simplifier::Generalize(const std::vector<LinkKey>& keys) {
  std::vector<ClassIndex> sources;
  std::vector<ClassIndex> targets;
  for (const LinkKey& key : keys) {
    sources.push_back(key.source);
    targets.push_back(key.target.index);
  }
  Target target = keys[0].target;
  if (target.kind == Target::kClass) target.index = LowestCommonAncestor(std::move(targets));
  return {LowestCommonAncestor(std::move(sources)), target};
}

std::vector<LinkKey> Simplifier::Merge(const std::vector<LinkKey>& keys) {
  MemoryReservation reservation(&memory_);
  std::map<LinkKey, std::vector<uint32_t>> by_roots;
  for (uint32_t i = 0; i < keys.size(); ++i) {
    const Target target = keys[i].target;
    const std::vector<ClassIndex> target_roots =
        target.kind == Target::kClass ? Roots(target.index) : std::vector{target.index};
    for (const ClassIndex source : Roots(keys[i].source)) {
      for (const ClassIndex end : target_roots) {
        std::vector<uint32_t>& members = by_roots[{source, {target.kind, end}}];
        reservation.Add(members.empty() ? kGroupBytes : 2 * sizeof(uint32_t));
        members.push_back(i);
      }
    }
  }
  // Multiple inheritance puts a link in several groups. Assigning it to the largest group leaves
  // the fewest links.
  std::priority_queue<std::pair<size_t, LinkKey>> largest;
  for (const auto& [roots, members] : by_roots) largest.emplace(members.size(), roots);
  std::vector<bool> assigned(keys.size());
  std::vector<LinkKey> merged;
  while (!largest.empty()) {
    const auto [size, roots] = largest.top();
    largest.pop();
    std::vector<uint32_t>& members = by_roots[roots];
    std::erase_if(members, [&](uint32_t i) { return assigned[i]; });
    if (members.size() < size) {
      if (!members.empty()) largest.emplace(members.size(), roots);
      continue;
    }
    std::vector<LinkKey> group;
    for (const uint32_t i : members) {
      assigned[i] = true;
      group.push_back(keys[i]);
    }
    merged.push_back(Generalize(group));
  }
  SortDistinct(merged);
  return merged;
}

}  // namespace ingot::analysis
