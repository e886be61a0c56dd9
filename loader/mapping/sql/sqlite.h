#pragma once

#include <memory>
#include <string>
#include <vector>

#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// Holds the file's present state in a read transaction. Throws SqlError.
std::unique_ptr<Database> OpenSqlite(const std::string& path, Job& job);

// A TableSchema::row_identity for a table with these columns.
std::string SqliteRowIdentity(const std::vector<std::string>& columns);

}  // namespace ingot::mapping
