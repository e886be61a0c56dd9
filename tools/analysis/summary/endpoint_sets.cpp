#include "tools/analysis/summary/endpoint_sets.h"

#include <numeric>

namespace ingot::analysis {

EndpointSets::EndpointSets(size_t predicates)
    : parents_(End(predicates)), resources_(End(predicates)), triples_(predicates) {
  std::iota(parents_.begin(), parents_.end(), 0);
}

void EndpointSets::Visit(const CategoryRange& id_range, size_t predicate, Side side,
                         const PairBatch& pairs) {
  const Category endpoint = Of(predicate, side);
  Category last_united = endpoint;
  for (size_t i = 0; i < pairs.size; ++i) {
    Category& category = id_range[pairs.keys[i]];
    if (category == 0) {
      category = endpoint;
    } else if (category != endpoint && category != last_united && category < parents_.size()) {
      Unite(last_united = category, endpoint);
    }
  }
  if (side == kBySubject) triples_[predicate] += pairs.size;
}

void EndpointSets::CountResources(const CategoryRange& id_range, Id end_of_literals) {
  for (Id id = id_range.first; id < id_range.end; ++id) {
    if (id_range[id] == 0 || id_range[id] >= resources_.size()) continue;
    SummaryNode& node = resources_[id_range[id]];
    ++node.resources;
    node.literals += id < end_of_literals ? 1 : 0;
  }
}

void EndpointSets::MergeFrom(EndpointSets& other) {
  for (Category endpoint = 0; endpoint < parents_.size(); ++endpoint) {
    Unite(endpoint, other.Find(endpoint));
    resources_[endpoint].resources += other.resources_[endpoint].resources;
    resources_[endpoint].literals += other.resources_[endpoint].literals;
  }
  for (size_t i = 0; i < triples_.size(); ++i) triples_[i] += other.triples_[i];
}

Category EndpointSets::Find(Category endpoint) {
  while (parents_[endpoint] != endpoint)
    endpoint = parents_[endpoint] = parents_[parents_[endpoint]];
  return endpoint;
}

void EndpointSets::Unite(Category first, Category second) {
  first = Find(first);
  second = Find(second);
  parents_[std::max(first, second)] = std::min(first, second);
}

}  // namespace ingot::analysis
