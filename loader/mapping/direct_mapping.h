#pragma once

// Generates the W3C Direct Mapping (https://www.w3.org/TR/rdb-direct-mapping/) of a database.

#include <string>

#include "base/progress.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// Returns the mapping as an R2RML document. Warns about each foreign key whose target table is not
// mapped. Throws UsageError if `base` has a fragment.
std::string DirectMapping(Database& database, const std::string& base, Progress& progress);

}  // namespace ingot::mapping
