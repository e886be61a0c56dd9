#pragma once

#include <memory>
#include <optional>
#include <string>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/statements.h"

namespace ingot::jsonld {

// What the key of an id, type or index map adds to each node under it.
struct MapKey {
  std::optional<std::string> id;
  std::string predicate;
  std::string object;
};

// A value that is still to be read, with all that the values around it mean for it.
struct Task {
  enum class Step : uint8_t {
    kValue,       // Of the active property.
    kProperty,    // The same, before the property's container and type are applied.
    kMapEntry,    // One in the property's container.
    kReverseMap,  // The object under @reverse.
    kElements,    // The rest of an array, from `cursor`.
    kCloseList,
  };

  Step step = Step::kValue;
  bool wraps_list = false;   // Unless the value is a list, it becomes one.
  bool wraps_graph = false;  // Each value goes into a graph of its own.
  bool in_map = false;
  bool is_root = false;
  uint64_t outer_bytes = 0;  // The memory for the keys of the objects around it.
  const Json* json = nullptr;
  const Json* cursor = nullptr;
  std::optional<std::string_view> property;  // The active one, as it is written.
  ContextRef context;
  std::shared_ptr<Target> target;
  std::shared_ptr<const MapKey> map_key;

  const Definition* term() const { return property ? context->Find(*property) : nullptr; }
  bool Container(Keyword keyword) const {
    const Definition* found = term();
    return found != nullptr && found->container.Has(keyword);
  }
};

}  // namespace ingot::jsonld
