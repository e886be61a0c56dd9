#pragma once

#include <memory>
#include <string>

#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// Takes a snapshot, which one connection holds and those of the queries share. Throws SqlError.
std::unique_ptr<Database> OpenPostgresql(const std::string& url, Job& job);

}  // namespace ingot::mapping
