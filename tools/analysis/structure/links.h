#pragma once

// From cells to the links and flaws of a structure.

#include <span>
#include <vector>

#include "tools/analysis/structure/census.h"
#include "tools/analysis/structure/hierarchy.h"
#include "tools/analysis/structure/tallies.h"

namespace ingot::analysis {

// What the resources with a mark are.
struct Meaning {
  std::vector<Target> own;  // Empty if all their classes were dropped.
  std::vector<Target> all;  // With the superclasses, where those count. Sorted.
};

// Fills in a structure that has its classes and datatypes. Not thread-safe.
class Linker {
 public:
  // `typing` are the predicates that give a resource a class.
  Linker(const Triples& triples, std::vector<Id> typing, std::map<Mark, Meaning> meanings,
         Structure& structure, Budget& budget, Progress& progress);

  // Adds a predicate with its links and flaws. Requires: `cells` are all of it, and it follows
  // those added before.
  void Add(std::span<const Cell> cells, bool also_a_class);
  // Adds the multiplicities and the examples.
  void Measure(Job& job, Marks& marks);

 private:
  // Where a property lies. Its tally is followed by those of its links.
  struct Place {
    ClassIndex source;
    size_t property;
    uint32_t tally;
  };

  std::vector<Route> RoutesOf(std::span<const Cell> cells);
  void AddProperties(const std::vector<Route>& routes);
  void CountCell(const Cell& cell, std::span<const Place> places, std::vector<uint32_t>& tallies);
  uint32_t AddFlaw(Flaw::Kind kind, uint64_t count);
  Multiplicity Reverse(Target target, const Tally& tally) const;
  bool HasClass(Id resource);
  void FindExamples(Flaw& flaw, Side side, const std::vector<Id>& resources);
  Property& PropertyAt(const Place& place) {
    return structure_.classes[place.source].properties[place.property];
  }

  std::vector<Id> typing_;
  std::map<Mark, Meaning> meanings_;
  Structure& structure_;
  Budget& budget_;
  Progress& progress_;
  Dictionary dictionary_;
  std::array<PairReader, 2> readers_;
  Simplifier simplifier_;
  Tallies tallies_;
  std::vector<Id> predicates_;
  std::vector<Place> places_;
  std::vector<uint32_t> flaw_tallies_;
};

}  // namespace ingot::analysis
