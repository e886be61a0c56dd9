#include "tools/storage/diff/isomorphism.h"

#include <algorithm>

#include "tools/storage/diff/partition.h"

namespace ingot::diff {
namespace {

constexpr uint32_t kNoNode = UINT32_MAX;

// Individualizes nodes until every cell has one node. Returns the initial trace, followed by the
// trace after each step.
std::vector<uint64_t> IndividualizeAll(Partition& partition, uint32_t nodes) {
  std::vector<uint64_t> traces{partition.trace()};
  for (uint32_t cell = 0; (cell = partition.NextNonSingletonCell(cell)) < nodes;) {
    partition.Individualize(partition.Members(cell).back());
    traces.push_back(partition.trace());
  }
  return traces;
}

// One level of the search tree, which tries each member of a cell in turn.
struct SearchLevel {
  uint32_t cell;
  Partition::Snapshot snapshot;
  uint32_t first = kNoNode;
  uint32_t min_node = 0;

  // Returns the next member to try, or kNoNode. Any member can be first. The others follow by node
  // number, because backtracking reorders the cell.
  uint32_t Next(std::span<const uint32_t> members, uint64_t& steps) {
    if (first == kNoNode) return first = members.back();
    uint32_t next = kNoNode;
    for (const uint32_t node : members) {
      if (node >= min_node && node != first) next = std::min(next, node);
    }
    steps += members.size();
    min_node = next + 1;
    return next;
  }
};

SearchResult Backtrack(const Component& component, std::span<const uint64_t> traces,
                       std::string_view serialization, uint64_t limit, uint64_t& steps,
                       const Progress& progress) {
  Partition partition(component);
  std::vector<SearchLevel> path;
  for (uint64_t counted = 0;;) {
    steps += 1 + partition.steps() - counted;
    counted = partition.steps();
    if (partition.trace() == traces[path.size()]) {
      const uint32_t from = path.empty() ? 0 : path.back().cell;
      const uint32_t cell = partition.NextNonSingletonCell(from);
      steps += cell - from;
      if (cell == component.nodes) {
        if (component.Serialize(partition.labels()) == serialization)
          return SearchResult::kIsomorphic;
        steps += component.items();
      } else if (path.size() + 1 < traces.size()) {
        path.push_back({cell, partition.Save()});
      }
    }
    uint32_t node = kNoNode;
    while (node == kNoNode) {
      if (path.empty()) return SearchResult::kDifferent;
      partition.Restore(path.back().snapshot);
      node = path.back().Next(partition.Members(path.back().cell), steps);
      if (node == kNoNode) path.pop_back();
    }
    if (steps > limit) return SearchResult::kGaveUp;
    progress.ThrowIfStopRequested();
    partition.Individualize(node);
  }
}

}  // namespace

CanonicalForm CanonicalFormOf(const Component& component) {
  if (component.nodes == 1) return {0, component.Serialize(std::array<uint32_t, 1>{})};
  Partition partition(component);
  const std::vector<uint64_t> traces = IndividualizeAll(partition, component.nodes);
  return {traces.size() == 1 ? 0 : traces[0] | 1, component.Serialize(partition.labels())};
}

SearchResult SearchIsomorphism(const Component& first, const Component& second,
                               uint64_t& steps_left, const Progress& progress) {
  std::vector<uint64_t> traces;
  std::string serialization;
  uint64_t steps = 0;
  {
    Partition partition(first);
    traces = IndividualizeAll(partition, first.nodes);
    serialization = first.Serialize(partition.labels());
    steps = partition.steps();
  }
  const SearchResult result = Backtrack(second, traces, serialization, steps_left, steps, progress);
  steps_left -= std::min(steps_left, steps);
  return result;
}

}  // namespace ingot::diff
