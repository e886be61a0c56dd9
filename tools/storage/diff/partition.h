#pragma once

// Colour refinement, which labels the nodes of a component by its structure.

#include <deque>

#include "tools/storage/diff/component.h"

namespace ingot::diff {

// An ordered partition of the nodes and statements of a component into cells. Refinement splits a
// cell until all its members have the same connections to every other cell. The order of the cells
// depends only on the component's structure and on the individualized nodes, never on node numbers.
// Only the smaller cells of a split are examined again, so a list of n nodes takes n log n steps.
// A cell is identified by its first position. Not thread-safe.
class Partition {
 public:
  explicit Partition(const Component& component);

  // Returns a hash of the patterns and of all splits so far. It is invariant under isomorphism.
  uint64_t trace() const { return trace_; }
  // Returns the work done so far. Restore does not reduce it.
  uint64_t steps() const { return steps_; }

  // Returns the first cell at or after `from` that has several nodes, or the number of nodes if
  // there is none.
  uint32_t NextNonSingletonCell(uint32_t from) const;
  std::span<const uint32_t> Members(uint32_t cell) const { return {&order_[cell], size_[cell]}; }
  // Moves `node` to a cell of its own, and refines. Requires: its cell has other members.
  void Individualize(uint32_t node);
  // Returns the position of each node in the partition.
  std::span<const uint32_t> labels() const { return {position_.data(), nodes_}; }

  struct Snapshot {
    size_t splits;
    uint64_t trace;
  };
  Snapshot Save() const { return {splits_.size(), trace_}; }
  // Undoes the splits since `snapshot`. The order of the members within a cell is not restored.
  void Restore(const Snapshot& snapshot);

 private:
  // A vertex is a node, or a statement's number plus the number of nodes.
  struct Edge {
    uint32_t vertex;
    uint32_t weight;  // A non-zero hash of the node's position in the statement.
  };
  struct Split {
    uint32_t cell;
    uint32_t parent;
  };

  void BuildEdges(const Component& component);
  void Enqueue(uint32_t cell);
  void Refine();
  // Sets the weights of `touched` to zero. Requires: they are in one cell, and sorted by weight.
  void SplitCell(std::span<const uint32_t> touched);
  void AddToTrace(uint64_t value);

  uint32_t nodes_;
  std::vector<uint32_t> first_edge_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> order_;     // The vertex at each position.
  std::vector<uint32_t> position_;  // The position of each vertex.
  std::vector<uint32_t> cell_;      // The cell of each vertex.
  std::vector<uint64_t> weight_;    // The total weight of each vertex's edges to the current cell.
  std::vector<uint32_t> size_;      // The size of each cell.
  std::vector<bool> queued_;        // Whether each cell is in `queue_`.
  std::deque<uint32_t> queue_;
  std::vector<uint32_t> touched_;
  std::vector<Split> splits_;
  uint64_t trace_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace ingot::diff
