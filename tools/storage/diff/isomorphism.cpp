#include "tools/storage/diff/isomorphism.h"

#include <algorithm>

#include "tools/storage/diff/partition.h"

namespace ingot::diff {
namespace {

constexpr uint32_t kNoNode = UINT32_MAX;

// Singles out nodes until each is alone. Returns the trace before that and after each of them.
std::vector<uint64_t> Descend(Partition& partition, uint32_t nodes) {
  std::vector<uint64_t> traces{partition.trace()};
  for (uint32_t cell = 0; (cell = partition.NextOpenCell(cell)) < nodes;) {
    partition.SingleOut(partition.Members(cell).back());
    traces.push_back(partition.trace());
  }
  return traces;
}

// The members of one cell, each tried in its turn.
struct Choice {
  uint32_t cell;
  Partition::Mark mark;
  uint32_t first = kNoNode;
  uint32_t floor = 0;

  // The first costs nothing to find. The others come by number, since a cell's order changes.
  uint32_t Next(std::span<const uint32_t> members, uint64_t& steps) {
    if (first == kNoNode) return first = members.back();
    uint32_t next = kNoNode;
    for (const uint32_t node : members) {
      if (node >= floor && node != first) next = std::min(next, node);
    }
    steps += members.size();
    floor = next + 1;
    return next;
  }
};

Likeness Backtrack(const Component& component, std::span<const uint64_t> traces,
                   std::string_view spelling, uint64_t limit, uint64_t& steps,
                   const Progress& progress) {
  Partition partition(component);
  std::vector<Choice> path;
  for (uint64_t counted = 0;;) {
    steps += 1 + partition.steps() - counted;
    counted = partition.steps();
    if (partition.trace() == traces[path.size()]) {
      const uint32_t from = path.empty() ? 0 : path.back().cell;
      const uint32_t cell = partition.NextOpenCell(from);
      steps += cell - from;
      if (cell == component.nodes) {
        if (component.Spell(partition.labels()) == spelling) return Likeness::kIsomorphic;
        steps += component.items();
      } else if (path.size() + 1 < traces.size()) {
        path.push_back({cell, partition.Save()});
      }
    }
    uint32_t node = kNoNode;
    while (node == kNoNode) {
      if (path.empty()) return Likeness::kDifferent;
      partition.Restore(path.back().mark);
      node = path.back().Next(partition.Members(path.back().cell), steps);
      if (node == kNoNode) path.pop_back();
    }
    if (steps > limit) return Likeness::kGaveUp;
    progress.ThrowIfStopRequested();
    partition.SingleOut(node);
  }
}

}  // namespace

Form FormOf(const Component& component) {
  if (component.nodes == 1) return {0, component.Spell(std::array<uint32_t, 1>{})};
  Partition partition(component);
  const std::vector<uint64_t> traces = Descend(partition, component.nodes);
  return {traces.size() == 1 ? 0 : traces[0] | 1, component.Spell(partition.labels())};
}

Likeness Search(const Component& first, const Component& second, uint64_t& steps_left,
                const Progress& progress) {
  std::vector<uint64_t> traces;
  std::string spelling;
  uint64_t steps = 0;
  {
    Partition partition(first);
    traces = Descend(partition, first.nodes);
    spelling = first.Spell(partition.labels());
    steps = partition.steps();
  }
  const Likeness likeness = Backtrack(second, traces, spelling, steps_left, steps, progress);
  steps_left -= std::min(steps_left, steps);
  return likeness;
}

}  // namespace ingot::diff
