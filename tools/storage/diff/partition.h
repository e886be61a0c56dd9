#pragma once

#include <deque>

#include "tools/storage/diff/component.h"

namespace ingot::diff {

// Colour refinement. The nodes and statements of a component stand in a row of cells, and a cell
// splits until its members are alike in how they touch every other cell. The row depends on the
// component's shape and on the nodes singled out, never on their numbers. Only the smaller pieces
// of a cell are looked at again, so a list of n nodes takes n log n steps. Not thread-safe.
class Partition {
 public:
  explicit Partition(const Component& component);

  // A hash of the statements' patterns and of all splits so far. An isomorphism keeps it.
  uint64_t trace() const { return trace_; }
  // The work done so far. Restore does not take it back.
  uint64_t steps() const { return steps_; }

  // The start of the first cell of several nodes, from the cell at `from` on, or else the number
  // of nodes.
  uint32_t NextOpenCell(uint32_t from) const;
  std::span<const uint32_t> Members(uint32_t cell) const { return {&order_[cell], size_[cell]}; }
  // Gives `node` a cell of its own, and refines. Requires: it has company.
  void SingleOut(uint32_t node);
  // Each node's place in the row.
  std::span<const uint32_t> labels() const { return {place_.data(), nodes_}; }

  struct Mark {
    size_t splits;
    uint64_t trace;
  };
  Mark Save() const { return {splits_.size(), trace_}; }
  // Gives the cells their members back, though in another order.
  void Restore(const Mark& mark);

 private:
  // A vertex is a node, or a statement's number plus the number of nodes.
  struct Edge {
    uint32_t vertex;
    uint32_t weight;  // Stands for the node's place in the statement. Not zero.
  };
  struct Split {
    uint32_t cell;
    uint32_t parent;
  };

  void Link(const Component& component);
  void Enqueue(uint32_t cell);
  void Refine();
  // Requires: `touched` are of one cell, and sorted by weight. Zeroes their weights.
  void SplitCell(std::span<const uint32_t> touched);
  void Note(uint64_t value);

  uint32_t nodes_;
  std::vector<uint32_t> first_edge_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> order_;   // The vertex at each place.
  std::vector<uint32_t> place_;   // By vertex.
  std::vector<uint32_t> cell_;    // By vertex: the place where its cell starts.
  std::vector<uint64_t> weight_;  // By vertex, towards the cell in hand.
  std::vector<uint32_t> size_;    // By cell.
  std::vector<bool> queued_;      // By cell.
  std::deque<uint32_t> queue_;
  std::vector<uint32_t> touched_;
  std::vector<Split> splits_;
  uint64_t trace_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace ingot::diff
