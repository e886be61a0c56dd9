#pragma once

#include <vector>

#include "format/syntax/jsonld/task.h"

namespace ingot::jsonld {

using Text = std::shared_ptr<const std::string>;

// Puts the node, literal or list of a task where it belongs, inside the list or graph that its
// property's container may call for. Throws BadInput where it may not stand.
class Placement {
 public:
  Placement(Statements& statements, std::vector<Task>& tasks)
      : statements_(statements), tasks_(tasks) {}

  // Gives the node its place and what its map adds. Afterwards `task.target` has its graph.
  Text Node(Task& task, std::optional<std::string> id, bool is_own_graph);
  void DeliverLiteral(Task& task, std::string_view term, const Json* value = nullptr);
  // Makes a new list the target of `task`, and pushes the task that closes it.
  void OpenList(Task& task);
  // For a value or list that no property holds.
  void FreeValue(const Task& task);

 private:
  // Of a value or a list.
  static void RequireNoNode(const Task& task);
  void WrapInGraph(Task& task);
  Text Link(const Task& task, std::optional<std::string> id, char role);

  Statements& statements_;
  std::vector<Task>& tasks_;
};

}  // namespace ingot::jsonld
