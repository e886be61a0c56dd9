#pragma once

// The Database implementation for SQLite.

#include <memory>
#include <string>
#include <vector>

#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// Opens a read transaction, which holds the file's current state. Throws SqlError.
std::unique_ptr<Database> OpenSqlite(const std::string& path, Job& job);

// Returns the TableSchema::row_identity for a table with these columns.
std::string SqliteRowIdentity(const std::vector<std::string>& columns);

}  // namespace ingot::mapping
