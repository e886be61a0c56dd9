#pragma once

// Writes an RDF4J NativeStore (docs/stores.md, "RDF4J NativeStore").

#include <cstdint>
#include <string>

#include "tools/export/stores/common/store.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot {

// Terms, namespaces and datatypes are values, whose ids are positive 32-bit integers.
inline constexpr uint64_t kMaxNativeStoreValues = INT32_MAX;

const StoreKind& NativeStoreKind();

// Throws JobRejectedError for data that the store cannot hold. `repository_id` is the name of the
// destination folder. Only tests set `max_values`.
StoreReport WriteNativeStore(Workspace& workspace, const StoreSource& source,
                             const std::string& repository_id, StoreFolder& folder,
                             uint64_t max_values = kMaxNativeStoreValues);

}  // namespace ingot
