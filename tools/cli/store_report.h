#pragma once

// The report of the commands that write another server's store.

#include "loader/load.h"
#include "tools/cli/framework/console.h"
#include "tools/export/export_store.h"

namespace ingot::cli {

// Prints the warnings on standard error, and then the report. `load` is the load that preceded the
// export in the same command, if there was one.
void PrintStoreReport(const ExportOptions& options, const StoreReport& report,
                      const JobOptions& job_options, Console& console,
                      const LoadReport* load = nullptr);

}  // namespace ingot::cli
