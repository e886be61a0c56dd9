#pragma once

#include <string>

#include "base/progress.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// The Direct Mapping (https://www.w3.org/TR/rdb-direct-mapping/) as an R2RML document. Warns of
// foreign keys that lead to no table that is mapped. Throws UsageError if `base` has a fragment.
std::string DirectMapping(Database& database, const std::string& base, Progress& progress);

}  // namespace ingot::mapping
