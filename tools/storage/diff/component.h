#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ingot::diff {

// A statement without its blank nodes: equal for two statements exactly if only those differ.
using Pattern = std::array<uint64_t, 4>;

// Statements that hang together by their blank nodes, which are numbered from zero.
struct Component {
  // Enough for this, its Partition and its spelling: for each statement and each use of a node.
  static constexpr uint64_t kBytesPerItem = 128;
  static constexpr uint64_t kMaxItems = uint64_t{1} << 27;

  std::vector<Pattern> patterns;    // One for each statement.
  std::vector<uint32_t> starts{0};  // Of each statement in `uses`, and the end.
  std::vector<uint32_t> uses;       // The nodes of each statement, from left to right.
  uint32_t nodes = 0;

  uint32_t statements() const { return static_cast<uint32_t>(patterns.size()); }
  uint64_t items() const { return patterns.size() + uses.size(); }
  std::span<const uint32_t> NodesOf(uint32_t statement) const {
    return {uses.data() + starts[statement], uses.data() + starts[statement + 1]};
  }

  // Ends the statement whose nodes were added to `uses`.
  void EndStatement(const Pattern& pattern) {
    patterns.push_back(pattern);
    starts.push_back(static_cast<uint32_t>(uses.size()));
  }
  // Replaces any numbers in `uses` with those from zero, and sets `nodes`.
  void Renumber();

  // The statements, sorted, with `labels[node]` for each node. Equal spellings prove that two
  // components are isomorphic. None starts with another, and none holds a zero byte.
  std::string Spell(std::span<const uint32_t> labels) const;
  static Component Read(std::string_view spelling);
};

}  // namespace ingot::diff
