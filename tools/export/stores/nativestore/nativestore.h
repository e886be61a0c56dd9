#pragma once

// Writes an RDF4J NativeStore (docs/stores.md, "RDF4J NativeStore").

#include "tools/export/stores/common/store.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot {

const StoreKind& NativeStoreKind();

// Throws JobRejectedError for data that the store cannot hold. `repository_id` is the name of the
// destination folder.
StoreReport WriteNativeStore(Workspace& workspace, const StoreSource& source,
                             const std::string& repository_id, StoreFolder& folder);

}  // namespace ingot
