#pragma once

// Removes unused terms from a dictionary, for example after statements were removed.

#include "base/table/string_table.h"
#include "runtime/workspace.h"

namespace ingot {

struct PrunedTables {
  Table dictionary;
  Table pso;  // Uses the ids of the new dictionary.
};

// Builds the dictionary that a fresh load of the statements in `pso` would have: it has no unused
// terms, and no gaps between blank node scopes. Releases each input table that is a temporary file
// of `workspace`, unless it is returned unchanged. `name` prefixes the stage names.
PrunedTables PruneTerms(Workspace& workspace, const std::string& name, const Table& dictionary,
                        const Table& pso, const StringCoding& coding);

}  // namespace ingot
