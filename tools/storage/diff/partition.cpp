#include "tools/storage/diff/partition.h"

#include <algorithm>
#include <numeric>

namespace ingot::diff {
namespace {

// A hash collision only leaves a cell unsplit, which costs time but never gives a wrong answer.
uint64_t Mix(uint64_t value) {
  value = (value + 1) * 0x9E3779B97F4A7C15;
  value = (value ^ value >> 32) * 0xD6E8FEB86659FD93;
  return value ^ value >> 32;
}

}  // namespace

Partition::Partition(const Component& component) : nodes_(component.nodes) {
  const uint32_t vertices = nodes_ + component.statements();
  BuildEdges(component);
  order_.resize(vertices);
  position_.resize(vertices);
  cell_.resize(vertices);
  weight_.resize(vertices);
  size_.resize(vertices);
  queued_.resize(vertices);

  const auto pattern = [&](uint32_t vertex) -> const Pattern& {
    return component.patterns[vertex - nodes_];
  };
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_.begin() + nodes_, order_.end(), {}, pattern);
  for (uint32_t position = 0, cell = 0; position < vertices; ++position) {
    const uint32_t vertex = order_[position];
    if (position >= nodes_) {
      if (position == nodes_ || pattern(vertex) != pattern(order_[cell])) cell = position;
      for (const uint64_t word : pattern(vertex)) AddToTrace(word);
    }
    position_[vertex] = position;
    cell_[vertex] = cell;
    ++size_[cell];
    Enqueue(cell);
  }
  Refine();
}

void Partition::BuildEdges(const Component& component) {
  // The counts are shifted by two, so that filling in the edges moves each start to its own index.
  first_edge_.resize(nodes_ + component.statements() + 2);
  for (const uint32_t node : component.uses) ++first_edge_[node + 2];
  for (uint32_t s = 0; s < component.statements(); ++s) {
    first_edge_[nodes_ + s + 2] = static_cast<uint32_t>(component.NodesOf(s).size());
  }
  std::partial_sum(first_edge_.begin(), first_edge_.end(), first_edge_.begin());
  edges_.resize(2 * component.uses.size());
  for (uint32_t s = 0; s < component.statements(); ++s) {
    uint64_t position = 0;
    for (const uint32_t node : component.NodesOf(s)) {
      const uint32_t weight = static_cast<uint32_t>(Mix(position++)) | 1;
      edges_[first_edge_[node + 1]++] = {nodes_ + s, weight};
      edges_[first_edge_[nodes_ + s + 1]++] = {node, weight};
    }
  }
}

uint32_t Partition::NextNonSingletonCell(uint32_t from) const {
  while (from < nodes_ && size_[from] == 1) ++from;
  return from;
}

void Partition::Individualize(uint32_t node) {
  SplitCell({&node, 1});
  Refine();
}

void Partition::Restore(const Snapshot& snapshot) {
  for (; splits_.size() > snapshot.splits; splits_.pop_back()) {
    const auto [cell, parent] = splits_.back();
    for (const uint32_t vertex : Members(cell)) cell_[vertex] = parent;
    size_[parent] += size_[cell];
  }
  trace_ = snapshot.trace;
}

void Partition::Enqueue(uint32_t cell) {
  if (!queued_[cell]) queue_.push_back(cell);
  queued_[cell] = true;
}

void Partition::Refine() {
  for (; !queue_.empty(); queue_.pop_front()) {
    queued_[queue_.front()] = false;
    touched_.clear();
    for (const uint32_t vertex : Members(queue_.front())) {
      for (uint32_t e = first_edge_[vertex]; e < first_edge_[vertex + 1]; ++e, ++steps_) {
        if (weight_[edges_[e].vertex] == 0) touched_.push_back(edges_[e].vertex);
        weight_[edges_[e].vertex] += edges_[e].weight;
      }
    }
    std::ranges::sort(touched_, {}, [&](uint32_t v) { return std::pair(cell_[v], weight_[v]); });
    for (size_t from = 0, to = 0; from < touched_.size(); from = to) {
      while (to < touched_.size() && cell_[touched_[to]] == cell_[touched_[from]]) ++to;
      SplitCell({&touched_[from], to - from});
    }
  }
}

void Partition::SplitCell(std::span<const uint32_t> touched) {
  const uint32_t parent = cell_[touched[0]];
  const size_t first_split = splits_.size();
  size_[parent] -= static_cast<uint32_t>(touched.size());
  uint32_t position = parent + size_[parent];
  uint32_t cell = parent;
  for (size_t i = 0; i < touched.size(); ++i, ++position) {
    const uint32_t vertex = touched[i];
    const uint32_t displaced = order_[position];
    std::swap(order_[position], order_[position_[vertex]]);
    std::swap(position_[vertex], position_[displaced]);
    if (i == 0 || weight_[vertex] != weight_[touched[i - 1]]) {
      cell = position;
      size_[cell] = 0;
      if (cell != parent) splits_.push_back({cell, parent});
      AddToTrace(cell);
      AddToTrace(weight_[vertex]);
    }
    cell_[vertex] = cell;
    ++size_[cell];
  }
  for (const uint32_t vertex : touched) weight_[vertex] = 0;
  steps_ += touched.size();

  // The largest new cell need not be queued: its effect follows from the parent and the others.
  const std::span<const Split> new_cells = std::span(splits_).subspan(first_split);
  uint32_t skipped = parent;
  for (const Split& split : new_cells) {
    if (!queued_[parent] && size_[split.cell] > size_[skipped]) skipped = split.cell;
  }
  if (skipped != parent) Enqueue(parent);
  for (const Split& split : new_cells) {
    if (split.cell != skipped) Enqueue(split.cell);
  }
}

void Partition::AddToTrace(uint64_t value) { trace_ = Mix(trace_ ^ Mix(value)); }

}  // namespace ingot::diff
