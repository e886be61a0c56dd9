#pragma once

// Connects expanded JSON-LD values to the property, list or graph that contains them.

#include <vector>

#include "format/syntax/jsonld/task.h"

namespace ingot::jsonld {

using SharedTerm = std::shared_ptr<const std::string>;

// Attaches a task's node, literal or list to its target, wrapped in a list or graph if the
// property's container requires one. Throws InvalidInputError if the value is not allowed there.
class ValueAttacher {
 public:
  ValueAttacher(StatementEmitter& emitter, std::vector<Task>& tasks)
      : emitter_(emitter), tasks_(tasks) {}

  // Also adds the statement that the key of an enclosing map implies. Returns the node's term.
  // Afterwards `task.target` has the graph that contains the node.
  SharedTerm AttachNode(Task& task, std::optional<std::string> id, bool is_own_graph);
  void AttachLiteral(Task& task, std::string_view term, const Json* value = nullptr);
  // Makes a new list the target of `task`, and pushes the task that closes it.
  void OpenList(Task& task);
  // Handles a value or list that does not belong to any property.
  void DropFreeFloatingValue(const Task& task);

 private:
  // Throws if the task's target accepts only nodes. It is called for values and lists.
  static void RequireValueAllowed(const Task& task);
  void WrapInGraph(Task& task);
  SharedTerm Link(const Task& task, std::optional<std::string> id, char role);

  StatementEmitter& emitter_;
  std::vector<Task>& tasks_;
};

}  // namespace ingot::jsonld
