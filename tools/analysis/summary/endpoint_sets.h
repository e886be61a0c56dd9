#pragma once

// Groups predicate endpoints into the nodes of a summary. An *endpoint* is the source or the target
// of a predicate. Two endpoints belong to one node if some resource occurs at both.

#include <vector>

#include "tools/analysis/scan/category_map.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

// A union-find structure over endpoints. A resource's category is the first endpoint at which it
// occurs, and each further occurrence unites that endpoint with another. Not thread-safe.
class alignas(64) EndpointSets {
 public:
  // The category of resources that have a class but occur in no data triple.
  static constexpr Category kOnlyTyped = 1;
  static constexpr uint64_t kBytesPerPredicate = 48;

  static Category Of(size_t predicate, Side side) {
    return static_cast<Category>(2 + 2 * predicate + side);
  }
  // Returns the first category above those of the endpoints.
  static Category End(size_t predicates) { return Of(predicates, kBySubject); }

  explicit EndpointSets(size_t predicates);

  // Records that the keys of `pairs` occur at an endpoint. Skips keys of category End() or above.
  void Visit(const CategoryRange& id_range, size_t predicate, Side side, const PairBatch& pairs);
  // Call it once for each range, after all of the range's categories are assigned.
  void CountResources(const CategoryRange& id_range, Id end_of_literals);
  void MergeFrom(EndpointSets& other);

  // Returns the lowest endpoint in the set of `endpoint`.
  Category Find(Category endpoint);
  // Returns the counts of the resources whose category is `endpoint`.
  const SummaryNode& ResourcesAt(Category endpoint) const { return resources_[endpoint]; }
  uint64_t TriplesOf(size_t predicate) const { return triples_[predicate]; }

 private:
  void Unite(Category first, Category second);

  std::vector<Category> parents_;
  std::vector<SummaryNode> resources_;
  std::vector<uint64_t> triples_;
};

}  // namespace ingot::analysis
