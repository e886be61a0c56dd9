#pragma once

// An entry of the JSON-LD reader's explicit stack.

#include <memory>
#include <optional>
#include <string>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/statement_emitter.h"

namespace ingot::jsonld {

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
