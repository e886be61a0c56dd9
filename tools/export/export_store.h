#pragma once

// Implements `ingot export` for the formats that are another server's folder (docs/stores.md).

#include <string>
#include <string_view>

#include "tools/export/export.h"
#include "tools/export/stores/common/store_transaction.h"

namespace ingot {

bool IsStoreFormat(std::string_view format);
// Returns the values of --format as a list for messages.
std::string StoreFormats();

// Requires, for the remaining functions: IsStoreFormat(options.format).

// Writes the store `options.output` as one resumable job.
StoreReport ExportStore(Job& job, const Image& image, const ExportOptions& options);

// These are the steps of ExportStore, for a job that also builds the image. DestinationOf throws
// UsageError for invalid options.
const StoreKind& StoreKindOf(const ExportOptions& options);
StoreDestination DestinationOf(const ExportOptions& options);
StoreReport WriteStore(StoreTransaction& transaction, const Image& image,
                       const ExportOptions& options);

}  // namespace ingot
