#pragma once

// The last step of reading JSON-LD, which converts expanded identifiers and values to statements.
//
// JSON-LD silently drops anything that is not well-formed RDF. Here such a term becomes
// kDroppedTerm, and each statement that contains one is counted in StatementBatch::fixes. Under
// --verify it is an InvalidInputError instead.

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/jsonld/task.h"

namespace ingot::jsonld {

inline constexpr std::string_view kDroppedTerm = "!";

// The parts of an expanded value object, from which a literal is made.
struct ValueObject {
  const Json* value = nullptr;
  std::string_view type;  // An IRI, "@json" or empty.
  std::string_view language;
  bool has_direction = false;
};

// Attaches a task's node, literal or list to its target, wrapped in a list or graph if the
// property's container requires one. Throws InvalidInputError if the value is not allowed there.
class StatementEmitter {
 public:
  StatementEmitter(BatchBuilder& out, std::vector<Task>& tasks) : out_(out), tasks_(tasks) {}

  std::string MakeResource(const std::optional<std::string>& id);
  std::string MakePredicate(const std::optional<std::string>& id);
  std::string MakeLiteral(const ValueObject& object);

  void Add(const std::string& graph, std::string_view subject, std::string_view predicate,
           std::string_view object);

  // Also adds the statement that the key of an enclosing map implies. Returns the node's term.
  // Afterwards `task.target` has the graph that contains the node.
  SharedTerm AttachNode(Task& task, std::optional<std::string> id, bool is_own_graph);
  void AttachLiteral(Task& task, std::string_view term, const Json* value = nullptr);
  // Makes a new list the target of `task`, and pushes the task that closes it.
  void OpenList(Task& task);
  void CloseList(const Target& list);
  // Handles a value or list that does not belong to any property.
  void DropFreeFloatingValue(const Task& task);

 private:
  std::string DropTerm(const char* kind, std::string_view text) const;
  // Names a blank node after the offset of `json`. `role` distinguishes the nodes of one value.
  std::string MakeAnonymous(const Json& json, char role) const;
  // Adds `term`, which was made from `json`, to `target`.
  void AddToTarget(Target& target, std::string_view term, const Json& json);
  void AddCell(Target& list, const Json& json);
  // Throws if the task's target accepts only nodes. It is called for values and lists.
  static void RequireValueAllowed(const Task& task);
  void WrapInGraph(Task& task);
  SharedTerm Link(const Task& task, std::optional<std::string> id, char role);

  BatchBuilder& out_;
  std::vector<Task>& tasks_;
};

}  // namespace ingot::jsonld
