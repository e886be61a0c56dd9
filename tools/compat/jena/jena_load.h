#pragma once

// Loads files into a new Jena TDB2 database as one resumable job (docs/servers.md, "Fuseki").

#include <string>

#include "loader/load.h"
#include "tools/export/export_store.h"

namespace ingot::jena {

struct DatabaseReport {
  LoadReport load;  // Its manifest is empty.
  StoreReport store;
};

// Runs `plan` with an image in the database's work directory, and exports that as `options` say.
// A later attempt reuses the image if the inputs and the options for reading them are unchanged.
DatabaseReport LoadDatabase(LoadPlan plan, const ExportOptions& options, Job& job);

// Returns the tdb2:location in an assembler file. Throws Error unless there is exactly one.
std::string ReadLocation(FileSystem& files, const std::string& path);

}  // namespace ingot::jena
