#pragma once

// Replaces the ids of an image with those of another format, in bounded memory.

#include <array>
#include <string>

#include "format/image/index_order.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"

namespace ingot {

struct Renumbering {
  std::string name;  // Prefixes the names of the stages.
  // Rows of (key, new id), with a row for each id that the selection yields, except kDefaultGraph.
  // A new id may use all 64 bits only for an object, and otherwise 62.
  const Table& id_map;
  // The key of an id is the id plus this offset, so that positions can have their own id spaces.
  std::array<uint64_t, kColumns> key_offsets{};
  Id default_graph_alias = kDefaultGraph;  // This graph becomes the default graph, whose id stays.
  bool keeps_status = false;               // By default every statement becomes explicit.
  const IndexOrder& order;                 // The order of the result. It must end with the graph.
};

// Returns the distinct statements of `selection` with their new ids. This takes one external sort
// if the map fits in half of the memory, and otherwise one for each position, which reads the map
// sequentially.
Table Renumber(Workspace& workspace, const Selection& selection, const Renumbering& renumbering);

}  // namespace ingot
