#include "format/syntax/jsonld/placement.h"

#include <utility>

namespace ingot::jsonld {

void Placement::OpenList(Task& task) {
  RequireNoNode(task);
  task.target = statements_.OpenList(*task.target, *task.json);
  task.wraps_list = false;
  task.map_key = nullptr;
  tasks_.push_back({.step = Task::Step::kCloseList, .json = task.json, .target = task.target});
}

void Placement::DeliverLiteral(Task& task, std::string_view term, const Json* value) {
  if (task.wraps_graph) {
    WrapInGraph(task);
    return FreeValue(task);
  }
  RequireNoNode(task);
  if (task.wraps_list) OpenList(task);
  statements_.Deliver(*task.target, term, value != nullptr ? *value : *task.json);
}

void Placement::RequireNoNode(const Task& task) {
  if (task.target->kind == Target::Kind::kReverseProperty) {
    ThrowInvalid("invalid reverse property value: it must be a node");
  }
  if (task.map_key && !task.map_key->predicate.empty()) {
    ThrowInvalid("invalid value object: it can't take the key of its map");
  }
}

void Placement::FreeValue(const Task& task) {
  if (task.target->kind == Target::Kind::kIncluded) ThrowInvalid("invalid @included value");
  statements_.CountLeftOut("JSON-LD value outside any property left out");
}

Text Placement::Node(Task& task, std::optional<std::string> id, bool is_own_graph) {
  if (task.wraps_list) OpenList(task);
  if (task.wraps_graph && !is_own_graph) WrapInGraph(task);
  return Link(task, std::move(id), '\0');
}

void Placement::WrapInGraph(Task& task) {
  task.target = std::make_shared<Target>(Target{.graph = Link(task, std::nullopt, 'g')});
  task.map_key = nullptr;
}

Text Placement::Link(const Task& task, std::optional<std::string> id, char role) {
  const MapKey* key = task.map_key.get();
  if (!id && key != nullptr) id = key->id;
  Text node = std::make_shared<const std::string>(id ? std::move(*id)
                                                     : statements_.Anonymous(*task.json, role));
  statements_.Deliver(*task.target, *node, *task.json);
  if (key != nullptr && !key->predicate.empty()) {
    statements_.Add(*task.target->graph, *node, key->predicate, key->object);
  }
  return node;
}

}  // namespace ingot::jsonld
