#include "format/syntax/jsonld/value_attacher.h"

#include <utility>

namespace ingot::jsonld {

void ValueAttacher::OpenList(Task& task) {
  RequireValueAllowed(task);
  task.target = emitter_.OpenList(*task.target, *task.json);
  task.wraps_list = false;
  task.map_key = nullptr;
  tasks_.push_back({.step = Task::Step::kCloseList, .json = task.json, .target = task.target});
}

void ValueAttacher::AttachLiteral(Task& task, std::string_view term, const Json* value) {
  if (task.wraps_graph) {
    WrapInGraph(task);
    return DropFreeFloatingValue(task);
  }
  RequireValueAllowed(task);
  if (task.wraps_list) OpenList(task);
  emitter_.AddToTarget(*task.target, term, value != nullptr ? *value : *task.json);
}

void ValueAttacher::RequireValueAllowed(const Task& task) {
  if (task.target->kind == Target::Kind::kReverseProperty) {
    ThrowInvalid("invalid reverse property value: it must be a node");
  }
  if (task.map_key && !task.map_key->predicate.empty()) {
    ThrowInvalid("invalid value object: the key of the enclosing map applies only to nodes");
  }
}

void ValueAttacher::DropFreeFloatingValue(const Task& task) {
  if (task.target->kind == Target::Kind::kIncluded) ThrowInvalid("invalid @included value");
  emitter_.CountDropped("JSON-LD value outside any property left out");
}

SharedTerm ValueAttacher::AttachNode(Task& task, std::optional<std::string> id, bool is_own_graph) {
  if (task.wraps_list) OpenList(task);
  if (task.wraps_graph && !is_own_graph) WrapInGraph(task);
  return Link(task, std::move(id), '\0');
}

void ValueAttacher::WrapInGraph(Task& task) {
  task.target = std::make_shared<Target>(Target{.graph = Link(task, std::nullopt, 'g')});
  task.map_key = nullptr;
}

SharedTerm ValueAttacher::Link(const Task& task, std::optional<std::string> id, char role) {
  const MapKey* key = task.map_key.get();
  if (!id && key != nullptr) id = key->id;
  SharedTerm node = std::make_shared<const std::string>(
      id ? std::move(*id) : emitter_.MakeAnonymous(*task.json, role));
  emitter_.AddToTarget(*task.target, *node, *task.json);
  if (key != nullptr && !key->predicate.empty()) {
    emitter_.Add(*task.target->graph, *node, key->predicate, key->object);
  }
  return node;
}

}  // namespace ingot::jsonld
