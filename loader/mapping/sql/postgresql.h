#pragma once

// The Database implementation for PostgreSQL.

#include <memory>
#include <string>

#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// One connection exports a snapshot, which the connections for the queries import. Throws SqlError.
std::unique_ptr<Database> OpenPostgresql(const std::string& url, Job& job);

}  // namespace ingot::mapping
