#pragma once

// Disjoint sets of numbered nodes, which threads can unite without locks.

#include <algorithm>
#include <atomic>
#include <numeric>
#include <optional>
#include <utility>

#include "base/pages.h"

namespace ingot {

// Stores a parent for each node in [first, end). A parent is lower than its child, so the root of a
// set is its lowest node. A parent may lie below the range, so that a caller can process more nodes
// than fit in memory, one range after another. Find and Unite are thread-safe.
template <class Node>
class UnionFind {
 public:
  UnionFind() = default;
  UnionFind(Node first, Node end) : first_(first), end_(end), parents_(end - first, false) {
    std::iota(parents_.data(), parents_.data() + (end - first), first);
  }

  // Returns the root of `node`, or its first ancestor below the range.
  Node Find(Node node) {
    while (node >= first_) {
      const Node parent = Slot(node).load(std::memory_order_relaxed);
      if (parent == node || parent < first_) return parent;
      const Node above = Slot(parent).load(std::memory_order_relaxed);
      if (above == parent) return parent;
      // Any ancestor is a valid parent, so it does not matter which thread writes last.
      Slot(node).store(above, std::memory_order_relaxed);
      node = above;
    }
    return node;
  }

  // If both sets continue below the range, returns the two nodes there that remain to be united,
  // the higher one first. Requires: both nodes are below the end of the range.
  std::optional<std::pair<Node, Node>> Unite(Node a, Node b) {
    while ((a = Find(a)) != (b = Find(b))) {
      Node higher = std::max(a, b);
      const Node lower = std::min(a, b);
      if (higher < first_) return std::pair(higher, lower);
      if (Slot(higher).compare_exchange_strong(higher, lower)) break;
    }
    return std::nullopt;
  }

  // Makes parent() return the result of Find for every node.
  void Flatten() {
    for (Node node = first_; node < end_; ++node) parents_[node - first_] = Find(node);
  }
  Node parent(Node node) const { return parents_[node - first_]; }

 private:
  std::atomic_ref<Node> Slot(Node node) { return std::atomic_ref(parents_[node - first_]); }

  Node first_ = 0;
  Node end_ = 0;
  PageArray<Node> parents_;
};

}  // namespace ingot
