#pragma once

#include <vector>

#include "tools/analysis/scan/marks.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

// A *port* is the source or the target of a predicate. A resource is marked with the first port at
// which it is seen, and fuses that with each other one. Not thread-safe.
class alignas(64) Ports {
 public:
  // For the resources that have a class and nothing else.
  static constexpr Mark kOnlyTyped = 1;
  static constexpr uint64_t kBytesPerPredicate = 48;

  static Mark Of(size_t predicate, Side side) {
    return static_cast<Mark>(2 + 2 * predicate + side);
  }
  // The first mark that is no port.
  static Mark End(size_t predicates) { return Of(predicates, kBySubject); }

  explicit Ports(size_t predicates);

  // Resources with a mark from End on are left alone.
  void Visit(const Slice& slice, size_t predicate, Side side, const Pairs& pairs);
  // Call it once for each slice, when it is marked.
  void CountResources(const Slice& slice, Id end_of_literals);
  void Absorb(Ports& other);

  // The lowest port that is fused with `port`.
  Mark Find(Mark port);
  // The resources that are marked with `port`.
  const SummaryNode& ResourcesAt(Mark port) const { return resources_[port]; }
  uint64_t TriplesOf(size_t predicate) const { return triples_[predicate]; }

 private:
  void Fuse(Mark first, Mark second);

  std::vector<Mark> parents_;
  std::vector<SummaryNode> resources_;
  std::vector<uint64_t> triples_;
};

}  // namespace ingot::analysis
