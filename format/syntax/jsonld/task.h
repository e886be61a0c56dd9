#pragma once

// An entry of the JSON-LD reader's explicit stack.

#include <memory>
#include <optional>
#include <string>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

using SharedTerm = std::shared_ptr<const std::string>;

// The destination of values: a property, a list, or only a graph.
struct Target {
  enum class Kind : uint8_t { kGraph, kIncluded, kProperty, kReverseProperty, kList };

  Kind kind = Kind::kGraph;
  // The graph is never null. It is shared because a node may have any number of properties.
  SharedTerm graph;
  // In a list, the subject and predicate are those that will point to the next cell.
  SharedTerm subject;
  std::string predicate;

  bool takes_values() const { return kind >= Kind::kProperty; }
};

// The identifier or statement that the key of an id, type or index map adds to each node under it.
struct MapKey {
  std::optional<std::string> id;
  std::string predicate;
  std::string object;
};

// A value that has yet to be expanded, with the state that it inherits from the enclosing values.
struct Task {
  enum class Step : uint8_t {
    kValue,       // A value of the active property.
    kProperty,    // A value before its property's container and type are applied.
    kMapEntry,    // An entry of the property's map container.
    kReverseMap,  // The object under @reverse.
    kElements,    // The rest of an array, starting at `cursor`.
    kCloseList,
  };

  Step step = Step::kValue;
  bool wraps_list = false;   // Whether a value that is not a list is wrapped in one.
  bool wraps_graph = false;  // Whether each value is wrapped in a graph of its own.
  bool in_map = false;
  bool is_root = false;
  uint64_t outer_bytes = 0;  // The memory for the keys of the enclosing objects.
  const Json* json = nullptr;
  const Json* cursor = nullptr;
  std::optional<std::string_view> property;  // The active property, before expansion.
  ContextRef context;
  std::shared_ptr<Target> target;
  std::shared_ptr<const MapKey> map_key;

  const TermDefinition* term() const { return property ? context->Find(*property) : nullptr; }
  bool HasContainer(Keyword keyword) const {
    const TermDefinition* found = term();
    return found != nullptr && found->container.Has(keyword);
  }
};

}  // namespace ingot::jsonld
