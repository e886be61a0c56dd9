#pragma once

// rdfs:subClassOf, which may have cycles and give a class several parents.

#include <span>
#include <vector>

#include "tools/analysis/scan/type_sets.h"
#include "tools/analysis/structure/structure.h"

namespace ingot::analysis {

// Fills `structure.classes` with those of `sets` and all above them, and with `concepts` all others
// in the hierarchy too. Superclasses without a name are stepped over. Returns the classes' ids.
std::vector<Id> ReadClasses(const Triples& triples, const std::vector<TypeSets::Set>& sets,
                            bool concepts, Structure& structure, Budget& budget,
                            Progress& progress);

// Walks up the hierarchy. Not thread-safe.
class Ancestry {
 public:
  explicit Ancestry(const std::vector<Class>& classes) : classes_(classes), seen_(classes.size()) {}

  // `start` and all their ancestors, sorted.
  std::vector<ClassIndex> AtOrAbove(std::span<const ClassIndex> start);
  std::vector<ClassIndex> AtOrAbove(ClassIndex start) { return AtOrAbove({&start, 1}); }

 private:
  const std::vector<Class>& classes_;
  std::vector<bool> seen_;
};

// A link of some predicate, before anything is counted.
struct Route {
  ClassIndex source;
  Target target;

  auto operator<=>(const Route&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Merges the routes of a predicate along the hierarchy. Not thread-safe.
class Simplifier {
 public:
  Simplifier(const std::vector<Class>& classes, Budget& budget);

  // Routes whose sources have a common ancestor, and whose targets have one too or are the same,
  // become one route between the lowest such ancestors. Each of `routes` is at or below one of the
  // result, which is sorted.
  std::vector<Route> Merge(const std::vector<Route>& routes);

 private:
  // Without owl:Thing and rdfs:Resource, which would merge everything.
  const std::vector<ClassIndex>& Above(ClassIndex index);
  // The highest ancestors; of a cycle, one.
  std::vector<ClassIndex> Roots(ClassIndex index);
  ClassIndex LowestCommon(std::vector<ClassIndex> classes);
  Route Generalise(const std::vector<Route>& routes);

  const std::vector<Class>& classes_;
  Budget& budget_;
  Loan loan_;
  Ancestry ancestry_;
  std::vector<std::vector<ClassIndex>> above_;
};

}  // namespace ingot::analysis
