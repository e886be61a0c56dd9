#pragma once

// A connected component of blank nodes, which is the unit that the diff tests for isomorphism.

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ingot::diff {

// A statement with its blank nodes masked. Two statements have equal patterns if and only if they
// differ in nothing but their blank nodes.
using Pattern = std::array<uint64_t, 4>;

// A set of statements that are connected by shared blank nodes. The nodes are numbered from zero.
struct Component {
  // The memory per item for a component, its Partition and its serialization. An item is a
  // statement or an occurrence of a node.
  static constexpr uint64_t kBytesPerItem = 128;
  static constexpr uint64_t kMaxItems = uint64_t{1} << 27;

  std::vector<Pattern> patterns;    // One for each statement.
  std::vector<uint32_t> starts{0};  // Each statement's index in `uses`, followed by the end.
  std::vector<uint32_t> uses;       // The nodes of each statement, from left to right.
  uint32_t nodes = 0;

  uint32_t statements() const { return static_cast<uint32_t>(patterns.size()); }
  uint64_t items() const { return patterns.size() + uses.size(); }
  std::span<const uint32_t> NodesOf(uint32_t statement) const {
    return {uses.data() + starts[statement], uses.data() + starts[statement + 1]};
  }

  // Completes the statement whose nodes were just appended to `uses`.
  void EndStatement(const Pattern& pattern) {
    patterns.push_back(pattern);
    starts.push_back(static_cast<uint32_t>(uses.size()));
  }
  // Maps the node numbers in `uses` to consecutive numbers from zero, and sets `nodes`.
  void Renumber();

  // Serializes the sorted statements, with `labels[node]` for each node. Components with equal
  // results are isomorphic. No result is a prefix of another, and none contains a zero byte.
  std::string Serialize(std::span<const uint32_t> labels) const;
  static Component Deserialize(std::string_view serialization);
};

}  // namespace ingot::diff
