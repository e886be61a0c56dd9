#pragma once

// Finds the components of a selection: the sets of statements that are connected by blank nodes.
//
// The nodes are processed in ranges that fit in memory, and each range reads the selection once.
// The result does not depend on the size of the ranges.

#include <functional>
#include <span>
#include <vector>

#include "tools/common/sort_selections.h"
#include "tools/export/split/node_numbers.h"

namespace ingot::split {

using FileNumber = uint16_t;

struct Component {
  uint64_t root = 0;  // Its lowest node.
  uint64_t statements = 0;
};

class Components {
 public:
  // Calls `on_component` for each component, in an order that depends on the memory.
  Components(Workspace& workspace, const Selection& selection, const NodeNumbers& nodes,
             const std::function<void(const Component&)>& on_component);

  // Calls `choose_file` for each component, in the order of their roots. After each range of nodes,
  // calls `on_range(first, files)`, where `files[i]` is the choice for the node `first + i`.
  void AssignFiles(const std::function<FileNumber(const Component&)>& choose_file,
                   const std::function<void(uint64_t, std::span<const FileNumber>)>& on_range);

 private:
  void CopyFilesOfLowerNodes(const Table& forest, uint64_t first, const Table& assigned,
                             std::span<FileNumber> files) const;

  Workspace& workspace_;
  Task task_;
  // For each range, in ascending order: rows of (node, parent, statements). The parent is the node
  // itself, the root, or a node of the same component in a lower range. Only a root has statements.
  std::vector<Table> forests_;
};

}  // namespace ingot::split
