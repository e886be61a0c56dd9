#pragma once

// Writes an Apache Jena TDB2 database (docs/stores.md, "Jena TDB2").

#include "tools/export/stores/common/store.h"
#include "tools/export/stores/common/store_folder.h"
#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot {

const StoreKind& Tdb2Kind();

// Throws JobRejectedError for data that the database cannot hold, and UsageError if `version` is
// not precise enough for the data.
StoreReport WriteTdb2(Workspace& workspace, const StoreSource& source, tdb2::JenaVersion version,
                      StoreFolder& folder);

}  // namespace ingot
