#include "tools/analysis/summary/ports.h"

#include <numeric>

namespace ingot::analysis {

Ports::Ports(size_t predicates)
    : parents_(End(predicates)), resources_(End(predicates)), triples_(predicates) {
  std::iota(parents_.begin(), parents_.end(), 0);
}

void Ports::Visit(const Slice& slice, size_t predicate, Side side, const Pairs& pairs) {
  const Mark port = Of(predicate, side);
  Mark fused = port;
  for (size_t i = 0; i < pairs.size; ++i) {
    Mark& mark = slice[pairs.near[i]];
    if (mark == 0) {
      mark = port;
    } else if (mark != port && mark != fused && mark < parents_.size()) {
      Fuse(fused = mark, port);
    }
  }
  if (side == kBySubject) triples_[predicate] += pairs.size;
}

void Ports::CountResources(const Slice& slice, Id end_of_literals) {
  for (Id id = slice.first; id < slice.end; ++id) {
    if (slice[id] == 0 || slice[id] >= resources_.size()) continue;
    SummaryNode& node = resources_[slice[id]];
    ++node.resources;
    node.literals += id < end_of_literals ? 1 : 0;
  }
}

void Ports::Absorb(Ports& other) {
  for (Mark port = 0; port < parents_.size(); ++port) {
    Fuse(port, other.Find(port));
    resources_[port].resources += other.resources_[port].resources;
    resources_[port].literals += other.resources_[port].literals;
  }
  for (size_t i = 0; i < triples_.size(); ++i) triples_[i] += other.triples_[i];
}

Mark Ports::Find(Mark port) {
  while (parents_[port] != port) port = parents_[port] = parents_[parents_[port]];
  return port;
}

void Ports::Fuse(Mark first, Mark second) {
  first = Find(first);
  second = Find(second);
  parents_[std::max(first, second)] = std::min(first, second);
}

}  // namespace ingot::analysis
