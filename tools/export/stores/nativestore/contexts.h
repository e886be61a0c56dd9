#pragma once

// Writes contexts.dat, which lists the named graphs with their numbers of statements. Without it,
// RDF4J reads all statements when it opens the store.

#include "tools/export/stores/common/store.h"
#include "tools/export/stores/common/store_folder.h"
#include "tools/export/stores/nativestore/term_ids.h"

namespace ingot::nativestore {

// `statements` have the store's ids, in an order that ends with the graph. Returns a warning about
// graphs that RDF4J treats specially. Throws JobRejectedError if a graph's name is too long.
StoreWarning WriteContexts(Workspace& workspace, const StoreSource& source, const TermIds& ids,
                           const Table& statements, StoreFolder& folder);

}  // namespace ingot::nativestore
