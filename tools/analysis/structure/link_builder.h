#pragma once

// Turns the triple groups of each predicate into the links and violations of a Structure.

#include <span>
#include <vector>

#include "tools/analysis/structure/classify_terms.h"
#include "tools/analysis/structure/distinct_counters.h"
#include "tools/analysis/structure/hierarchy.h"

namespace ingot::analysis {

// The link targets that the terms of one category match.
struct CategoryTargets {
  std::vector<Target> direct;  // Empty if all their classes were dropped.
  std::vector<Target> all;     // Includes the superclasses if Structure::inherited. Sorted.
};

// Completes a Structure whose classes and datatypes are already set. Not thread-safe.
class LinkBuilder {
 public:
  // `type_predicates` are the predicates that give a resource a class.
  LinkBuilder(const TripleSet& triples, std::vector<Id> type_predicates,
              std::map<Category, CategoryTargets> category_targets, Structure& structure,
              MemoryAccount& memory, Progress& progress);

  // Adds a predicate with its links and violations. Requires: `groups` are all the groups of that
  // predicate, and predicates are added in ascending order.
  void AddPredicate(std::span<const TripleGroup> groups, bool is_class);
  // Scans both indexes to compute the multiplicities and to find examples of the violations.
  void ComputeMultiplicities(Job& job, CategoryMap& categories);

 private:
  // Locates a property. The counters of its links directly follow its own counter.
  struct PropertyRef {
    ClassIndex source;
    size_t property;
    uint32_t counter;
  };

  std::vector<LinkKey> LinkKeysOf(std::span<const TripleGroup> groups);
  void AddProperties(const std::vector<LinkKey>& keys);
  void CountGroup(const TripleGroup& group, std::span<const PropertyRef> refs,
                  std::vector<uint32_t>& counters);
  uint32_t AddViolation(Violation::Kind kind, uint64_t count);
  Multiplicity ReverseMultiplicity(Target target, const DistinctCount& count) const;
  bool HasClass(Id resource);
  void FindExamples(Violation& violation, Side side, const std::vector<Id>& resources);
  Property& PropertyAt(const PropertyRef& ref) {
    return structure_.classes[ref.source].properties[ref.property];
  }

  std::vector<Id> type_predicates_;
  std::map<Category, CategoryTargets> category_targets_;
  Structure& structure_;
  MemoryAccount& memory_;
  Progress& progress_;
  Dictionary dictionary_;
  std::array<PairReader, 2> readers_;
  Simplifier simplifier_;
  DistinctCounters counters_;
  std::vector<Id> predicates_;
  std::vector<PropertyRef> properties_;
  std::vector<uint32_t> violation_counters_;
};

}  // namespace ingot::analysis
