#pragma once

// Reads and traverses the rdfs:subClassOf hierarchy, and merges links along it. The hierarchy may
// have cycles, and a class may have several parents.

#include <span>
#include <vector>

#include "tools/analysis/scan/type_sets.h"
#include "tools/analysis/structure/structure.h"

namespace ingot::analysis {

// Fills `structure.classes` with the classes of `sets` and their ancestors. With `concepts`, adds
// every other class in the hierarchy. Skips superclasses without an IRI. Returns the classes' ids.
std::vector<Id> ReadClasses(const TripleSet& triples, const std::vector<TypeSets::Set>& sets,
                            bool concepts, Structure& structure, MemoryAccount& memory,
                            Progress& progress);

// Computes the ancestors of classes. Not thread-safe.
class Ancestry {
 public:
  explicit Ancestry(const std::vector<Class>& classes) : classes_(classes), seen_(classes.size()) {}

  // Returns the classes of `start` and all their ancestors, sorted.
  std::vector<ClassIndex> WithAncestors(std::span<const ClassIndex> start);
  std::vector<ClassIndex> WithAncestors(ClassIndex start) { return WithAncestors({&start, 1}); }

 private:
  const std::vector<Class>& classes_;
  std::vector<bool> seen_;
};

// Identifies a link among those of one predicate.
struct LinkKey {
  ClassIndex source;
  Target target;

  auto operator<=>(const LinkKey&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Merges the links of one predicate along the hierarchy, for --simplify. Not thread-safe.
class Simplifier {
 public:
  Simplifier(const std::vector<Class>& classes, MemoryAccount& memory);

  // Merges links whose sources have a common ancestor, and whose targets are equal or also have
  // one, into a link between the lowest such ancestors. The result is sorted, and each of `keys` is
  // equal to or a specialization of one of its elements.
  std::vector<LinkKey> Merge(const std::vector<LinkKey>& keys);

 private:
  // Returns the class and its listed ancestors, except owl:Thing and rdfs:Resource, at which all
  // links would merge. The result is cached.
  const std::vector<ClassIndex>& Ancestors(ClassIndex index);
  // Returns the topmost ancestors, with one representative for each cycle.
  std::vector<ClassIndex> Roots(ClassIndex index);
  ClassIndex LowestCommonAncestor(std::vector<ClassIndex> classes);
  LinkKey Generalize(const std::vector<LinkKey>& keys);

  const std::vector<Class>& classes_;
  MemoryAccount& memory_;
  MemoryReservation reservation_;
  Ancestry ancestry_;
  std::vector<std::vector<ClassIndex>> ancestors_;  // The cache of Ancestors().
};

}  // namespace ingot::analysis
